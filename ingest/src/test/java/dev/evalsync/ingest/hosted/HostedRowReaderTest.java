package dev.evalsync.ingest.hosted;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.evalsync.formats.Dataset;
import dev.evalsync.formats.Fields;
import dev.evalsync.formats.Remarks;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.testkit.hosted.StandIn;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class HostedRowReaderTest extends VendorTest {
  private List<String> readIds() {
    return hosted.read().stream().map(Example::id).toList();
  }

  @Test
  void readsEveryPageThroughARateLimit() {
    List<String> ids = service.addMany("research", 200);
    service.once(request -> service.page(request) == 2, StandIn::limited);

    assertThat(readIds()).isEqualTo(ids);
  }

  @Test
  void losesNoRowWhenPagesShift() {
    List<String> ids = service.addMany("research", 150);
    service.once(
        request -> service.page(request) == 2,
        () -> {
          service.delete(ids.get(149));
          return null;
        });
    assertThat(readIds()).containsAll(ids.subList(0, 149)).doesNotHaveDuplicates();

    service.once(
        request -> service.page(request) == 2,
        () -> {
          service.editNote(ids.get(0), "Moved to the first page");
          return null;
        });
    assertThat(readIds()).containsAll(ids.subList(0, 149)).doesNotHaveDuplicates();
  }

  @Test
  void aFailedPageGivesNoRows() {
    service.addMany("research", 101);
    service.interference =
        request -> service.page(request) == 2 ? StandIn.error(404, "Gone") : null;

    assertThatThrownBy(hosted::read).isInstanceOf(CannotFinishException.class);
  }

  @Test
  void saysWhetherTheKeyTheRegionOrTheNameIsWrong() {
    service.addMany("research", 1);
    String variable = vendor.equals("langsmith") ? "LANGSMITH_API_KEY" : "LANGFUSE_SECRET_KEY";
    Map<String, String> variables = new HashMap<>(service.variables());

    HostedFixture changed = new HostedFixture(hosted.vendor(), variables);
    variables.put(variable, "wrong-key");
    assertThatThrownBy(changed::read)
        .isInstanceOf(CannotFinishException.class)
        .message()
        .contains("refused the key", variable)
        .doesNotContain("wrong-key", "Basic cGst");

    variables.put(variable, "two\nlines");
    assertThatThrownBy(changed::read).message().contains(variable).doesNotContain("lines");

    variables.remove(variable);
    assertThatThrownBy(changed::read)
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining(variable + " is not set");

    assertThatThrownBy(() -> hosted.open("reserch").list())
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContainingAll("no dataset \"reserch\"", "It has: research.");

    service.interference = request -> StandIn.error(403, "Forbidden");
    assertThatThrownBy(hosted::read)
        .isInstanceOf(CannotFinishException.class)
        .hasMessageContaining("region");
  }

  @Test
  void rowWithNoInputIsSkippedAndTheOthersAreRead() {
    service.addMany("research", 2);
    String blank = service.add("research", " ", "A note", "{}");

    Dataset dataset = hosted.reader(Fields.NONE).read().dataset();
    assertThat(dataset.examples())
        .hasSize(3)
        .filteredOn(row -> row.unaskable().isPresent())
        .extracting(Example::id)
        .containsExactly(blank);
    assertThat(dataset.remarks().findings()).extracting(Remarks.Finding::id).containsExactly(blank);
  }
}
