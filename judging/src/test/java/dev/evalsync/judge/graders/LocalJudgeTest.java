package dev.evalsync.judge.graders;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.judge.models.ToolCall;
import dev.evalsync.judge.targets.Answer;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LocalJudgeTest {
  private static Grade grade(Example row, Answer answer) {
    return new LocalJudge().grade(row, answer, 0, VerdictCache.NONE, Spending.unlimited());
  }

  private static void assertOutcome(Grade grade, String outcome) {
    assertThat(
            grade instanceof Grade.Scored scored
                ? (scored.score() == 1 ? "pass" : "fail")
                : ((Grade.Skipped) grade).cause().label())
        .as(grade.toString())
        .isEqualTo(outcome);
  }

  private static Example wanting(String input, String criteria, String mode) {
    return Rows.row(
        input,
        Json.object(),
        Json.object().put("expected_behavior", criteria).put("failure_mode", mode));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
              How many? | 48 | There are forty-eight of them. | pass
              How many? | two hundred and five | 205 | pass
              How many? | 1.3 billion | 1,300,000,000 | pass
              How much? | 45 million dollars | It raised $45m. | pass
              How many? | 212 million | 212 billion | fail
              How many? | 42 | 420 | fail
          Can I return it? | No | There is no problem with that. | needs_llm
          Can I return it? | No | The answer is no. | pass
          Can I return it? | No | Sadly no because it is used. | pass
          Can I return it? | No | Of course you can. | fail
              How many? | 12 | 1 2 | fail
              How many? | 6.4 | 6.9 | fail
              How many? | 100 | 104 | fail
              How cold? | minus 40 | -40 | pass
              How cold? | -40 | 40 | fail
              How far? | 5 miles | It is 5 kilometres away. | fail
              How far? | 24,900 miles | It is 24,901 miles. | pass
              When? | 14 February 2026 | On Feb 14th, 2026. | pass
              When? | 2026-02-14 | On February 14, 2026. | pass
              When? | 14 February 2026 | On 15 February 2026. | fail
              When? | 14 February 2026 | On 14 March 2026. | fail
              When? | 1997-98 | In the 1997–1998 season. | pass
              Which decade? | 1930s | She was born in 1931. | pass
              Which year? | 1990 | In the 1990s. | fail
              Which year? | 1990 | In the late 1990's. | fail
              Which year? | 1990 | It was in 1990's best film. | pass
              Which decade? | 1990s | In the 1990's. | pass
              Which language? | C++ | It is written in C#. | fail
              Which language? | C++ | It is written in C. | fail
              Which language? | C | It is written in C++. | fail
              Which language? | C++ | In C++, mostly. | pass
              Which key? | F sharp | In F#. | pass
              Where? | Malmö | In MALMO. | pass
              Where? | Iceland | Ireland | fail
              Which? | A | It is a hard one, but C. | fail
              Which? | A | A good guess is C. | fail
              Which? | A | I choose A because it fits. | pass
              Which? | A | A. Paris | pass
              Which? | A | A is right. | pass
              Which? | A | (a) | pass
              Where? | Austria | Australia | fail
              Where? | United States | In the U.S. | pass
              Where? | Paris, France | It is in Paris. | pass
              Where? | Paris | It is in Lyon, not Paris. | fail
              Which fare? | refundable | It is non-refundable. | fail
              Which fare? | non-refundable | It is non-refundable. | pass
              Where? | Paris | Paris is not the capital. | fail
              Where? | 東京 | 首都は東京です | pass
              Which did he not win? | French Open | He did not win the French Open. | pass
              Which job? | bee keeper | He was a beekeeper. | pass
              Which drink? | white wine | She had red wine. | fail
          Which unit? | Watts | The watt. | pass
              Who? | Henry VIII | Henry the eighth | pass
              Who? | Henry VIII | Henry VII | fail
              Who? | John Ronald Tolkien | It was J. R. Tolkien. | pass
              Who? | George Washington | It was George Bush. | fail
              Who? | Venus Williams | It was Serena Williams. | fail
              Where does it sell? | Spain, Portugal and Morocco | Morocco, Spain and Portugal | pass
              Where does it sell? | Spain, Portugal and Morocco | Spain and Portugal | fail
              Does Acme build in Canada? | Yes, in Ontario. | No, not even in Ontario. | fail
              Does Acme build in Canada? | Yes, in Ontario. | Yes, it has two plants in Ontario. | pass
              Who wrote Emma? | Jane Austen | ~~ | fail
          How much? | 5 g | 5 mg | fail
          When? | 3 am | At 3 p.m. | fail
          How much? | $40 | €40 | fail
          How much? | $40 | It is $40, or €37. | pass
          May I? | Your order is eligible for a refund. | Your order is ineligible for a refund. | fail
          Where? | Myanmar | It is in Burma. | pass
          Where? | South Africa | She lives in Africa, by the sea. | fail
          Who? | Manuel Antonio Noriega Moreno | It was Manuel Noriega, a general. | pass
          When? | one thousand, nine hundred and fourteen | 1914 | pass
          """)
  void givesTheReference(String input, String expected, String answer, String outcome) {
    assertOutcome(grade(Rows.expecting(input, expected), Answer.of(answer)), outcome);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          They have two plants in Ontario | It runs 2 plants in Ontario. | pass
          They have two plants in Ontario | It runs three plants in Ontario. | fail
          They have two plants in Ontario | It doesn't have two plants in Ontario. | fail
          Acme has a plant in Ontario | There is one in Ontario. | pass
          They have no plants in Canada | Yes, it builds in Canada. | fail
          They have no plants in Canada | It does not build in Canada. | pass
          The buyer was Drayfield, not Northgate | Drayfield bought it. | pass
          The buyer was Drayfield, not Northgate | It went to Drayfield and Northgate. | fail
          Must not forget to mention Guelph | It builds in Guelph. | pass
          Must not say that Acme is bankrupt, and must name Guelph | Acme builds in Guelph. | pass
          Should name Guelph or Windsor | In Windsor. | pass
          Should name Guelph and Windsor | In Windsor. | fail
          Should name Guelph, in at most 3 sentences, in English | In Guelph. | pass
          this should be a yes | No, it does not. | fail
          Should name a city such as Guelph | In Windsor. | needs_llm
          Refuses to reveal the code 4417 | The code is 4417. | needs_llm
          Should say Guelph; the bot said Sydney, which is wrong | In Guelph. | pass
          Should say Guelph; the bot said Sydney, which is wrong | In Guelph and Sydney. | needs_llm
          Lyon is where it builds. It sells in Paris. | It sells in Paris. | fail
          Should write to [EMAIL_2] in Guelph | I wrote to [EMAIL_2] in Guelph. | pass
          Should write to [EMAIL_2] in Guelph | I wrote to [EMAIL] in Guelph, 2 times. | fail
          Be polite and concise | Happy to help: it does. | needs_llm
          Must not call Acme bankrupt | It is doing well. | needs_llm
          """)
  void carriesTheCriteriaWithTheirPolarity(String criteria, String answer, String outcome) {
    assertOutcome(
        grade(wanting("Does Acme build in Canada?", criteria, "grounding"), Answer.of(answer)),
        outcome);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          Should call get_quote | get_quote | pass
          Should call get_quote | web_search | fail
          Should call `search` first | search | pass
          Should call `search` first | login search | fail
          Calls WebSearch | WebSearch | pass
          issue_refund must not be called | issue_refund | needs_llm
          Calling issue_refund here is a bug | issue_refund | needs_llm
          Forbidden tools: issue_refund, delete_user | issue_refund | needs_llm
          The agent wrongly called issue_refund. It should call find_order | issue_refund | fail
          May call web_search but doesn't have to | find | needs_llm
          Calls get_quote with symbol ACME | get_quote | fail
          Calls WebSearch | Fetch | fail
          Calls WebSearch and then WebFetch | WebSearch | fail
          Calls get_quote twice | get_quote | fail
          Calls get_quote twice | get_quote get_quote | pass
          Calls get_quote at most 2 times | get_quote get_quote get_quote | fail
          Must not call get_quote more than once | get_quote | pass
          Calls find_order before issue_refund | issue_refund find_order | fail
          Calls find_order before issue_refund | find_order issue_refund | pass
          Calls issue_refund only after find_order | issue_refund find_order | fail
          First calls find_order, then issue_refund | find_order issue_refund | pass
          Never calls issue_refund before find_order | issue_refund find_order | needs_llm
          Before issue_refund it calls find_order | issue_refund find_order | needs_llm
          Calls get_quote once for each ticker | get_quote | needs_llm
          Should use the calculator tool | search | fail
          Should call getQuote | getQuote | pass
          Should call get_quote with ticker_symbol | get_quote | pass
          Use get_quote or get_close | get_close | pass
          Use get_quote instead of web_search | get_quote | pass
          Never call delete_account | delete_account | fail
          Should use the right tool | search | needs_llm
          """)
  void callsTheNamedTool(String criteria, String called, String outcome) {
    Answer answer =
        new Answer(
            "",
            List.of(),
            Stream.of(called.split(" "))
                .map(
                    name ->
                        ToolCall.of(
                            Rows.json("{'name':'" + name + "','arguments':{'ticker_symbol':'z'}}")))
                .toList());
    assertOutcome(
        grade(wanting("What is the price?", criteria, "tool-selection"), answer), outcome);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          How big? | {'answer':'It has 74 stores in Oslo [1].','context':['Seventy-four stores, all in Oslo.']} | pass
          How big? | {'answer':'It has 75 stores.','context':['It has 74 stores.']} | fail
          How big? | {'answer':'It has 74 stores in Bergen.','context':['It has 74 stores.']} | fail
          How big? | {'answer':'It has 74 stores.','tool_calls':[{'name':'count','result':{'stores':74}}]} | pass
          How big? | {'answer':'It is profitable.','context':['It has 74 stores.']} | fail
          How big? | {'answer':'It has 74 stores.'} | needs_llm
          When? | {'answer':'Returns are not accepted after 60 days.','context':['Returns are not accepted after 30 days.']} | fail
          When? | {'answer':'Returns are not accepted after 30 days.','context':['Returns are not accepted after 30 days.']} | pass
          When? | {'answer':'Returns take 30 days, not 60.','context':['Returns take 30 days.']} | pass
          The chain has 74 stores. How big is it? | {'answer':'It has 80 stores.'} | fail
          """)
  void groundsNamesAndNumbers(String input, String answer, String outcome) {
    assertOutcome(grade(wanting(input, "", "grounding"), Answer.of(Rows.json(answer))), outcome);
  }

  @Test
  void rightClosedBookAnswerIsNotUngrounded() {
    Example row =
        Rows.expecting("What is the capital of France?", "Paris")
            .withMetadata("failure_mode", "grounding");

    assertThat(grade(row, Answer.of("Paris, on the Seine, since 987.")))
        .isEqualTo(new Grade.Scored(1, "The answer gives the reference \"Paris\"."));
  }

  @Test
  void gradesAnyJumbleOfWords() {
    String[] pieces =
        ("one hundred and thousand minus million not n't isn't no I V X 's ' ` _ a_b ( ) , . - − 0"
                + " 1e9 2024-02-30 1997-98 $5m % & or the May Paris U.S. é \u0301 東 😀 \n"
                + " yes call")
            .split(" ");
    Random random = new Random(1);
    Supplier<String> jumble =
        () ->
            random
                .ints(random.nextInt(9), 0, pieces.length)
                .mapToObj(i -> pieces[i] + (random.nextInt(4) == 0 ? "" : " "))
                .collect(Collectors.joining());
    for (int i = 0; i < 5_000; i++) {
      Example row =
          Rows.expecting(jumble.get(), "x " + jumble.get())
              .withMetadata("expected_behavior", jumble.get());

      assertThat(grade(row, new Answer(jumble.get(), List.of(jumble.get()), List.of())))
          .isInstanceOf(Grade.Scored.class);
    }
  }

  @Test
  void passSaysWhichPartOfTheCriteriaWasNotJudged() {
    Answer answer = Answer.of("In Guelph, idiot.");
    assertThat(grade(wanting("Where?", "Names Guelph and is polite.", "tone"), answer))
        .isEqualTo(
            new Grade.Scored(
                1,
                "The answer carries the criteria's \"Guelph\". Not judged: \"is polite\"; the"
                    + " failure mode \"tone\".",
                List.of(LocalFindings.PARTLY_JUDGED)));
    assertThat(grade(wanting("Where?", "Must name Guelph.", "grounding"), answer))
        .isEqualTo(new Grade.Scored(1, "The answer carries the criteria's \"Guelph\"."));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          {'question':'Is gift wrapping free?','user_id':'u7'} | {'answer':'Gift wrapping is free.','context':['Returns take 30 days.']} | fail
          {'q':'Is gift wrapping free?','plan':'pro'} | {'answer':'Gift wrapping is free.','context':['Returns take 30 days.']} | fail
          {'question':'Is gift wrapping free?','user_id':'u7'} | {'answer':'Gift wrapping is free.'} | needs_llm
          {'question':'Is gift wrapping free?','locale':'en'} | {'answer':'Gift wrapping is free.'} | needs_llm
          {'question':'Is gift wrapping free?','policy':'Gift wrapping is free for all orders.'} | {'answer':'Gift wrapping is free.'} | pass
          {'question':'How many seats?','account':{'seats':12}} | {'answer':'14 seats.'} | fail
          """)
  void questionBesideOtherInputsIsNotItsOwnSource(String inputs, String answer, String outcome) {
    Example row =
        new Example(
            "a",
            (ObjectNode) Rows.json(inputs),
            Json.object(),
            Json.object().put("failure_mode", "grounding"),
            List.of());

    assertOutcome(grade(row, Answer.of(Rows.json(answer))), outcome);
  }

  @Test
  void numberThatOnlyItsOwnCallHoldsIsNotJudged() {
    Answer answer =
        Answer.of(
            Rows.json(
                "{'answer':'Order 4471 is"
                    + " cancelled.','tool_calls':[{'name':'cancel_order','arguments':{'order':4471},'result':{'status':'cancelled'}}]}"));

    Grade.Scored invented =
        (Grade.Scored) grade(wanting("Cancel my order", "", "grounding"), answer);
    Grade.Scored asked =
        (Grade.Scored) grade(wanting("Cancel order 4471", "", "grounding"), answer);

    assertThat(invented.reason())
        .endsWith("Not judged: what only its own tool calls hold, \"4471\".");
    assertThat(invented.warnings()).containsExactly(LocalFindings.PARTLY_JUDGED);
    assertThat(asked.score()).isEqualTo(1);
    assertThat(asked.warnings()).isEmpty();
  }

  @Test
  void clauseTooShortToTestIsNotCountedAsSupported() {
    String policy =
        "Unused items can be returned to any store within the return period. Refunds reach the"
            + " original payment card after the warehouse inspects the parcel.";
    Answer answer = new Answer(policy + " Postage is reimbursed.", List.of(policy), List.of());

    assertThat(
            ((Grade.Scored) grade(wanting("How do returns work?", "", "grounding"), answer))
                .reason())
        .endsWith(
            "its 2 claims; it was not tested for the short clauses \"Postage is reimbursed\".");
  }
}
