package dev.evalsync.ingest.slack.intake;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.ingest.slack.transport.Mrkdwn;
import dev.evalsync.schemas.events.Incident.Report;
import dev.evalsync.schemas.json.Json;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ConversationTest {
  /** Each line is an author, a space and a text; the ids count from 0. */
  private static Conversation thread(String... lines) {
    return new Conversation(
        "0",
        IntStream.range(0, lines.length)
            .mapToObj(
                i -> {
                  String[] parts = lines[i].split(" ", 2);
                  return new ThreadMessage(
                      "" + i, parts[0], parts[0].startsWith("B"), Mrkdwn.decode(parts[1]));
                })
            .toList());
  }

  @Test
  void readsLabelsHoweverTheyAreDressed() {
    assertThat(
            thread(
                    "U1 <@UBOT> *Question:* Is 2 &lt; 3?\n"
                        + "&gt; _answer_: ```No.\n\n"
                        + "Never.```\n"
                        + "• EXPECTED: *Yes*, it is\n"
                        + "run: `run-41d7`\n"
                        + "thanks")
                .labelled())
        .isEqualTo(new Report("Is 2 < 3?", "No.\n\nNever.", "*Yes*, it is", "", "run-41d7"));
  }

  @Test
  void laterLabelCorrectsEarlierOneAndBotsAsideIsNoLabel() {
    assertThat(
            thread(
                    "U1 question: q\nexpected: yes",
                    "U2 expected: It names Ontario",
                    "B1 Note: I may be wrong")
                .labelled())
        .isEqualTo(new Report("q", "", "It names Ontario", "", ""));
    assertThat(thread("B1 Thumbs down\nQuestion: q\nAnswer: a").labelled())
        .isEqualTo(new Report("q", "a", "", "", ""));
  }

  @ParameterizedTest
  @CsvSource({
    "0, First?, One.",
    "1, First?, One.",
    "2, First?, One.",
    "4, Second?, Two.",
    "5, Second?, Two.",
    "7, Second?, Two."
  })
  void takesTheExchangeThatWasPointedAt(String selected, String question, String answer) {
    Report report =
        thread(
                "U1 First?",
                "B1 One.",
                "U2 Hm, ok",
                "U1 Second?",
                "B1 Two.",
                "U1 That's wrong, it is three",
                "B1 Sorry.",
                "U1 file this please")
            .inferred(selected, "U1");
    assertThat(List.of(report.question(), report.answer())).containsExactly(question, answer);
  }

  @Test
  void noteIsTheReportersSentenceAndNotTheRequestToFile() {
    Conversation thread =
        thread(
            "U1 Where?",
            "B1 Texas.",
            "U3 lol",
            "U2 It is in Ontario <https://smith.langchain.com/public/abc/r>",
            "U2 Can you file this, please? :pray:");
    assertThat(thread.inferred("4", "U2").note()).isEqualTo("It is in Ontario");
    assertThat(thread("U1 Where?", "B1 Texas.", "U2 応答は東京であるべき").inferred("1", "U2").note())
        .isEqualTo("応答は東京であるべき");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "The bot is broken again",
        "our research agent just told a customer nonsense",
        "Why is the agent hallucinating?",
        "this is completely wrong",
        "Got a wrong answer about Acme"
      })
  void complaintIsNoQuestionEvenIfSomeBotReplies(String complaint) {
    assertThat(thread("U1 " + complaint, "B2 Ticket 12 created").inferred("0", "U1"))
        .isEqualTo(new Report("", "", complaint, "", ""));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Summarize Acme's third quarter",
        "What is wrong with my invoice?",
        "Is it wrong to round up?",
        "Which model is the cheapest?",
        "Nothing arrived. Where is order 7?"
      })
  void requestThatBotAnsweredIsQuestion(String question) {
    assertThat(thread("U1 " + question, "B1 Here.").inferred("1", "U2").question())
        .isEqualTo(question);
    assertThat(thread("U1 " + question, "U2 Here.").inferred("1", "U2").question()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ' ',
      value = {
        "'see https://smith.langchain.com/o/1/projects/p/2/r/0b1c2d3e-1111-2222-3333-444455556666?trace_id=9999.'"
            + " 0b1c2d3e-1111-2222-3333-444455556666",
        "https://smith.langchain.com/o/1/projects/p/2?peek=abcd-1234 abcd-1234",
        "(https://cloud.langfuse.com/project/p/traces/tr_77aa) tr_77aa",
        "https://smith.langchain.com/public/abc/r https://smith.langchain.com/public/abc/r",
        "'the trace id is 4bf92f3577b34da6' 4bf92f3577b34da6",
        "'it was run-41d7, I think' run-41d7",
        "'we run everything at run-time, see https://reddit.com/r/java' ''",
        "'https://github.com/a/b/actions/runs/123456' ''"
      })
  void findsTheTrace(String text, String id) {
    assertThat(TraceLinks.in(text).map(TraceLinks::id).orElse("")).isEqualTo(id);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '~',
      value = {
        "<@U1> ask <@U2|ada> in <#C1|help>, <!here> ~ ask @ada in #help, @here",
        "AT&amp;T &amp;lt; &lt;!channel&gt; $1 ~ AT&T &lt; <!channel> $1",
        "<https://a.example/?x=1&amp;y=2> or <https://a.example/d|the docs> ~"
            + " https://a.example/?x=1&y=2 or the docs (https://a.example/d)",
        "<http://acme.com|acme.com> <mailto:a@b.co|a@b.co> ~ acme.com a@b.co",
        "x <!subteam^S1|@oncall> <!date^1392734382^{date}|Feb 18> ~ x @oncall Feb 18"
      })
  void decodesMarkup(String markup, String text) {
    assertThat(Mrkdwn.decode(markup)).isEqualTo(text);
  }

  @Test
  void readsSectionsAndLeavesOutNoticesAndOwnMessages() throws Exception {
    JsonNode message =
        Json.parse(
            """
            {"ts":"1.0","bot_id":"B1","text":"New answer","blocks":[{"type":"section","text":{"text":"Texas."}}]}\
            """);
    assertThat(ThreadMessage.of(message, Set.of()))
        .contains(new ThreadMessage("1.0", "B1", true, "Texas."));
    assertThat(ThreadMessage.of(message, Set.of("B1"))).isEmpty();
    assertThat(ThreadMessage.of(Json.object().put("subtype", "channel_join"), Set.of())).isEmpty();
  }

  @Test
  void longestMessageDoesNotOverflowThePatterns() {
    for (String unit : List.of("please ", "<@U1> ", "<", ":", "https://smith/", "the bot ")) {
      assertThat(
              thread("U1 q", "B1 a", "U1 " + unit.repeat(40_000 / unit.length()))
                  .inferred("2", "U1")
                  .question())
          .isEqualTo("q");
    }
  }
}
