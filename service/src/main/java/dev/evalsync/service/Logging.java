package dev.evalsync.service;

import static java.nio.charset.StandardCharsets.UTF_8;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.encoder.JsonEncoder;
import ch.qos.logback.classic.encoder.PatternLayoutEncoder;
import ch.qos.logback.classic.filter.ThresholdFilter;
import ch.qos.logback.classic.spi.Configurator;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.ConsoleAppender;
import ch.qos.logback.core.encoder.Encoder;
import ch.qos.logback.core.rolling.FixedWindowRollingPolicy;
import ch.qos.logback.core.rolling.RollingFileAppender;
import ch.qos.logback.core.rolling.SizeBasedTriggeringPolicy;
import ch.qos.logback.core.spi.ContextAwareBase;
import ch.qos.logback.core.util.FileSize;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.slf4j.LoggerFactory;

/**
 * Standard error gets evalsync's own warnings and nothing else. Those of Kafka and the other
 * libraries, and stack traces, go to a file in the data folder.
 */
public final class Logging extends ContextAwareBase implements Configurator {
  private static final String OWN = "dev.evalsync";
  private static final String CONSOLE = "console";

  @Override
  public ExecutionStatus configure(LoggerContext context) {
    context.getLogger(Logger.ROOT_LOGGER_NAME).setLevel(Level.WARN);
    context.getLogger(OWN).setLevel(Level.INFO);
    // It says so only at this level when it gives up on the end of a transaction.
    context.getLogger("kafka.coordinator.transaction").setLevel(Level.INFO);
    toConsole(context, pattern(context, "%d{HH:mm:ss} %level %msg%n%nopex"));
    return ExecutionStatus.DO_NOT_INVOKE_NEXT_IF_ANY;
  }

  /** Makes each line on standard error a JSON object. */
  public static void useJson() {
    LoggerContext context = context();
    JsonEncoder json = new JsonEncoder();
    json.setContext(context);
    json.setWithFormattedMessage(true);
    json.setWithMessage(false);
    json.setWithArguments(false);
    json.setWithContext(false);
    json.setWithSequenceNumber(false);
    json.setWithNanoseconds(false);
    json.start();
    toConsole(context, json);
  }

  /** Also writes to a file, until the result is closed. */
  static AutoCloseable toFile(Path path) {
    LoggerContext context = context();
    RollingFileAppender<ILoggingEvent> file = new RollingFileAppender<>();
    FixedWindowRollingPolicy older = new FixedWindowRollingPolicy();
    SizeBasedTriggeringPolicy<ILoggingEvent> full = new SizeBasedTriggeringPolicy<>();
    Stream.of(file, older, full).forEach(part -> part.setContext(context));
    file.setName(path.toString());
    file.setFile(path.toString());
    file.setEncoder(pattern(context, "%d{ISO8601} %level [%thread] %logger{30} %msg%n"));
    older.setParent(file);
    older.setFileNamePattern(path.toString().replaceAll("[()%]", "\\\\$0") + ".%i");
    older.setMaxIndex(2);
    older.start();
    full.setMaxFileSize(FileSize.valueOf("10MB"));
    full.start();
    file.setRollingPolicy(older);
    file.setTriggeringPolicy(full);
    file.start();
    Logger root = context.getLogger(Logger.ROOT_LOGGER_NAME);
    root.addAppender(file);
    return () -> {
      root.detachAppender(file);
      file.stop();
    };
  }

  private static void toConsole(LoggerContext context, Encoder<ILoggingEvent> encoder) {
    ThresholdFilter warnings = new ThresholdFilter();
    warnings.setLevel("WARN");
    warnings.start();
    ConsoleAppender<ILoggingEvent> console = new ConsoleAppender<>();
    console.setContext(context);
    console.setName(CONSOLE);
    console.setTarget("System.err");
    console.setEncoder(encoder);
    console.addFilter(warnings);
    console.start();
    context.getLogger(OWN).detachAppender(CONSOLE);
    context.getLogger(OWN).addAppender(console);
  }

  private static Encoder<ILoggingEvent> pattern(LoggerContext context, String pattern) {
    PatternLayoutEncoder encoder = new PatternLayoutEncoder();
    encoder.setContext(context);
    encoder.setPattern(pattern);
    encoder.setCharset(UTF_8);
    encoder.start();
    return encoder;
  }

  private static LoggerContext context() {
    return (LoggerContext) LoggerFactory.getILoggerFactory();
  }
}
