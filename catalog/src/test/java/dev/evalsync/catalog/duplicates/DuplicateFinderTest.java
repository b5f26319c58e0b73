package dev.evalsync.catalog.duplicates;

import static org.assertj.core.api.Assertions.assertThat;

import dev.evalsync.formats.Dataset;
import dev.evalsync.formats.Location;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DuplicateFinderTest {
  private static final String POLICY =
      "Answer from the handbook alone, and keep every reply short, polite and free of jargon. Goods"
          + " may come back unused with their receipt. Parcels leave the warehouse each morning and"
          + " travel by road or rail. ";

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          What is the capital of France? | what is  the CAPITAL of france | SAME
          Pay 1,000 for three chairs | Pay 1000 for 3 chairs. | SAME
          What is the capital of France? | What's the capital of France? | NEAR
          How do I reset my password? | Please, how do I reset my pasword? | NEAR
          Who founded the coffee roaster Arbelo? | Who originally founded the coffee roaster Arbelo? | NEAR
          Summarize the memo on office seating plans | Summarise the memo on office seating plans | NEAR
          Where does Acme build its pumps and valves? | WHERE DOES ACME BUILD ITS PUMPS AND VALVES, PLEASE? | NEAR
          北京是中国的首都吗? | 请问北京是中国的首都吗? | NEAR
          """)
  void findsRewordings(String a, String b, DuplicatePair.Kind kind) {
    assertThat(pairs(a, b)).extracting(DuplicatePair::kind).containsExactly(kind);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          What is 12 + 7? | What is 12 + 8?
          What is 12 + 7? | What is 12 - 7?
          What is 12 / 7? | What is 7 / 12?
          Square -4 | Square 4
          What is the capital of Austria? | What is the capital of Australia?
          what is the capital of france | what is the capital of spain
          Alice buys apples, pears and plums at the market and walks home; who walks? | Bob buys apples, pears and plums at the market and walks home; who walks?
          Book a flight from Paris to Rome | Book a flight from Rome to Paris
          Which of these large grazing animals is a mammal? | Which of these large grazing animals isn't a mammal?
          When was the bridge built? | Where was the bridge built?
          Write a function in C++ | Write a function in C#
          """)
  void leavesDifferentQuestionsAlone(String a, String b) {
    assertThat(pairs(a, b)).isEmpty();
    assertThat(pairs(POLICY + a, POLICY + b)).isEmpty();
  }

  @Test
  void oneChangedWordIsARewordingButManyFillersAreATemplate() {
    String frame =
        "Draft a friendly reminder telling the customer that their %s order ships early next week"
            + " by courier";
    assertThat(pairs(frame.formatted("big"), frame.formatted("large"))).hasSize(1);
    assertThat(
            pairs(
                Stream.of("sofa", "lamp", "desk", "rug")
                    .map(frame::formatted)
                    .toArray(String[]::new)))
        .isEmpty();
  }

  @Test
  void findsThePlantedCopyAmongManyRowsOfOneTemplate() {
    Random random = new Random(1);
    List<String> inputs = new ArrayList<>();
    for (int i = 0; i < 3000; i++) {
      String word =
          random.ints(9, 'a', 'z').mapToObj(Character::toString).collect(Collectors.joining());
      inputs.add(POLICY + "Describe the " + word + " briefly.");
    }
    inputs.add(inputs.get(1234).replace("Describe", "Please describe"));
    assertThat(pairs(inputs.toArray(String[]::new)))
        .extracting(pair -> pair.a().example().id() + " " + pair.b().example().id())
        .containsExactly("1234 3000");
  }

  @Test
  void manyCopiesAreEachPairedWithTheFirst() {
    assertThat(pairs("a b", "a b", "a b")).hasSize(3);
    assertThat(pairs(Collections.nCopies(500, "a b").toArray(String[]::new))).hasSize(499);
  }

  private static List<DuplicatePair> pairs(String... inputs) {
    List<Dataset.Row> rows = new ArrayList<>();
    for (String input : inputs) {
      Example row =
          new Example(
              String.valueOf(rows.size()),
              Json.object().put("input", input),
              Json.object(),
              Json.object(),
              List.of());
      rows.add(new Dataset.Row(row, new Location("rows", rows.size() + 1)));
    }
    return new DuplicateFinder(rows).near(0.85).pairs();
  }
}
