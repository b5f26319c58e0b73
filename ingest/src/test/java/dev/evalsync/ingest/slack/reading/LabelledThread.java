package dev.evalsync.ingest.slack.reading;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.ingest.slack.reading.SlackThread.Known;
import dev.evalsync.schemas.events.Incident.Mark;
import dev.evalsync.testkit.TestFiles;
import dev.evalsync.testkit.slack.Payloads;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A model-written thread in which every message is model-labelled. The README beside the threads
 * describes the format and the labels.
 *
 * @param markedTs the message that gets the reaction
 */
record LabelledThread(String name, List<Line> lines, String markedTs) {
  private static final Path FOLDER = TestFiles.ROOT.resolve("ingest/src/test/slack-threads");
  private static final Pattern LINE = Pattern.compile("(\\*?)([QTANnSX-]) (\\p{L}+): (.*)");
  private static final Pattern MENTION = Pattern.compile("(?<![\\w<])@(\\w+)");

  record Line(String ts, char label, JsonNode message) {}

  /** The threads of all files in {@code training} or {@code held-out}. */
  static List<LabelledThread> in(String folder) throws IOException {
    try (Stream<Path> files = Files.list(FOLDER.resolve(folder))) {
      return files
          .sorted()
          .flatMap(file -> Stream.of(TestFiles.read(file).split("(?m)^== ")).skip(1))
          .map(LabelledThread::parse)
          .toList();
    }
  }

  private static LabelledThread parse(String text) {
    List<String> written = text.strip().lines().toList();
    List<Line> lines = new ArrayList<>();
    String markedTs = "";
    for (String line : written.subList(1, written.size())) {
      Matcher parts = LINE.matcher(line);
      if (!parts.matches()) {
        throw new IllegalArgumentException("This is not `LABEL author: text`: " + line);
      }
      String ts = "1.%06d".formatted(lines.size());
      String author = parts.group(3);
      String markup =
          MENTION
              .matcher(parts.group(4).replace("\\n", "\n"))
              .replaceAll(mention -> "<@" + userId(mention.group(1)) + ">");
      ObjectNode message = Payloads.message(userId(author), markup).put("ts", ts);
      if (author.equals(author.toUpperCase(Locale.ROOT))) {
        message.put("bot_id", "B" + author).putObject("bot_profile").put("name", author);
      }
      lines.add(new Line(ts, parts.group(2).charAt(0), message));
      markedTs = parts.group(1).isEmpty() ? markedTs : ts;
    }
    return new LabelledThread(written.get(0), lines, markedTs);
  }

  private static String userId(String name) {
    return "U" + name.toUpperCase(Locale.ROOT);
  }

  SlackThread thread() {
    return SlackThread.of(lines.get(0).ts(), lines.stream().map(Line::message).toList(), Set.of());
  }

  Reading read() {
    SlackThread thread = thread();
    return thread.read(
        thread.locate(markedTs),
        new Known(List.of(new Mark(markedTs, Mark.Use.POINTED)), null, false));
  }

  /** The ids of the messages that have one of these labels. */
  List<String> with(String labels) {
    return lines.stream().filter(line -> labels.indexOf(line.label()) >= 0).map(Line::ts).toList();
  }

  char labelOf(Remark remark) {
    return lines.stream()
        .filter(line -> line.ts().equals(remark.message().ts()))
        .findFirst()
        .orElseThrow()
        .label();
  }

  @Override
  public String toString() {
    return name;
  }
}
