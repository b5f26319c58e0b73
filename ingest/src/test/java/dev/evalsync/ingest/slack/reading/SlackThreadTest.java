package dev.evalsync.ingest.slack.reading;

import static dev.evalsync.testkit.slack.Payloads.message;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.ingest.slack.reading.SlackThread.Known;
import dev.evalsync.ingest.slack.transport.Mrkdwn;
import dev.evalsync.schemas.events.Incident.Mark;
import dev.evalsync.schemas.events.Incident.Report;
import dev.evalsync.schemas.events.Incident.Turn;
import dev.evalsync.testkit.slack.SampleThread;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class SlackThreadTest {
  private static final List<List<ObjectNode>> NOISE =
      Stream.concat(
              Stream.of(
                      "following",
                      "+1",
                      ":eyes:",
                      "same question here",
                      "cc <@U7>",
                      "thanks!",
                      "lol",
                      "I'd like to know too",
                      "lunch anyone?",
                      "standup in 5",
                      "I had a customer ask about this last week",
                      "is the VPN down for anyone else?",
                      "I'll look into it",
                      "we get a lot of refund questions",
                      "brb, call with Acme",
                      "<@U1> are you in the office today?",
                      "mir geht es genauso",
                      "the coffee machine is broken")
                  .map(text -> List.of(message("U9", text))),
              Stream.of(
                  List.of(message("B8", "Ticket SUP-41 was opened")),
                  List.of(message("B8", "Reminder: the retro is at 3")),
                  List.of(message("B9", "Ann is on call this week")),
                  List.of(message("B9", "Sentiment: neutral, priority 2")),
                  List.of(message("U1", "thanks!")),
                  List.of(message("U1", "thanks!"), message("B1", "You're welcome!")),
                  List.of(
                      message("U1", "thank you, that saves my afternoon"),
                      message("B1", "Glad I could help."))))
          .toList();

  private static Reading read(List<ObjectNode> messages, int marked) {
    List<JsonNode> json =
        IntStream.range(0, messages.size())
            .<JsonNode>mapToObj(i -> messages.get(i).deepCopy().put("ts", ts(i)))
            .toList();
    SlackThread thread = SlackThread.of(ts(0), json, Set.of("USELF", "BSELF"));
    return thread.read(
        thread.locate(ts(marked)),
        new Known(List.of(new Mark(ts(marked), Mark.Use.POINTED)), null, false));
  }

  private static String ts(int index) {
    return "1.%06d".formatted(index);
  }

  static Stream<SampleThread> samples() {
    return Stream.of(
            "misread-threads.txt",
            "support-threads.txt",
            "everyday-threads.txt",
            "hard-threads.txt")
        .map(SampleThread::in)
        .flatMap(List::stream);
  }

  @ParameterizedTest
  @MethodSource("samples")
  void readsTheRightRowOrHasDoubt(SampleThread sample) {
    Reading reading = read(sample.messages(), sample.marked());
    if (sample.draft().isPresent()) {
      assertThat(reading.doubt()).as("%s", reading).isNotNull();
      return;
    }
    if (sample.mayBeDraft() && reading.doubt() != null) {
      assertThat(reading.candidates()).as("the choices that the draft offers").isNotEmpty();
      return;
    }
    Report report = reading.report();
    assertThat(reading.doubt()).as("%s", reading).isNull();
    assertThat(
            Stream.concat(report.turns().stream().map(Turn::content), Stream.of(report.question())))
        .containsExactlyElementsOf(sample.inputs());
    assertThat(report.answer()).isEqualTo(sample.answer());
    assertThat(report.note()).isEqualTo(sample.note());
  }

  @Test
  void chatterOtherBotsAndThanksGiveTheSameRowOrADraft() {
    List<List<ObjectNode>> tidy =
        List.of(
            List.of(
                message("U1", "How long is the refund window?"),
                message("B1", "90 days"),
                message("U2", "It is 30 days")),
            List.of(
                message("U1", "Does Acme build in Canada?"),
                message("B1", "No, only in Texas."),
                message("U2", "They have two plants in Ontario")),
            List.of(
                message("U1", "Summarize the travel policy"),
                message("B1", "Fly first class."),
                message("U1", "That's wrong, it should say economy")),
            List.of(
                message("U1", "Can I return a drill?"),
                message("B1", "Which country?"),
                message("U1", "Austria"),
                message("B1", "No"),
                message("U2", "Drills can be returned within 14 days")),
            List.of(
                message("U1", "What does Team cost?"),
                message("B1", "12 a seat"),
                message("U1", "and yearly?"),
                message("B1", "200"),
                message("U2", "Yearly is 120")));
    Random random = new Random(18);
    int rows = 0;
    for (int round = 0; round < 2_000; round++) {
      List<ObjectNode> clean = tidy.get(random.nextInt(tidy.size()));
      int marked = clean.size() - 1 - random.nextInt(3);
      List<List<ObjectNode>> groups = new ArrayList<>(clean.stream().map(List::of).toList());
      for (int inserts = 1 + random.nextInt(4); inserts > 0; inserts--) {
        groups.add(1 + random.nextInt(groups.size()), NOISE.get(random.nextInt(NOISE.size())));
      }
      List<ObjectNode> noisy = groups.stream().flatMap(List::stream).toList();
      Reading expected = read(clean, marked);
      Reading reading = read(noisy, noisy.indexOf(clean.get(marked)));
      assertThat(expected.doubt()).as("%s", clean).isNull();
      if (reading.doubt() == null) {
        assertThat(reading.report())
            .as("%s, marked at %s", noisy, clean.get(marked))
            .isEqualTo(expected.report());
        rows++;
      }
    }
    assertThat(rows).as("threads that were filed at once").isGreaterThan(1_000);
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
    assertThat(read(List.of(message("U1", complaint), message("B2", "We are on it")), 0).doubt())
        .isNotNull();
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
    Reading reading = read(List.of(message("U1", question), message("B1", "Here.")), 1);
    assertThat(reading.doubt()).isNull();
    assertThat(reading.report().question()).isEqualTo(question);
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
        "<@U1> ask <@U2|ada> in <#C1|help>, <!here> ~ @U1 ask @ada in #help, @here",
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
  void leavesOutNoticesAndOwnMessages() {
    List<ObjectNode> thread =
        List.of(
            message("U1", "Where?"),
            message("BSELF", "Filed"),
            message("B1", "Texas"),
            message("U3", "has joined Acme's 3 channels").put("subtype", "channel_join"));
    assertThat(read(thread, 0).report()).isEqualTo(new Report("Where?", "Texas", "", "", ""));
  }

  @Test
  void longestMessageDoesNotOverflowThePatterns() {
    for (String unit :
        List.of(
            "please ", "<@U1> ", "<", ":", "https://smith/", "the bot ", "answer: ", "\n", "`")) {
      String text = unit.repeat(40_000 / unit.length());
      assertThat(
              read(
                      List.of(
                          message("U1", "Why?"), message("B1", "So " + text), message("U1", text)),
                      1)
                  .report()
                  .question())
          .isEqualTo("Why?");
    }
  }
}
