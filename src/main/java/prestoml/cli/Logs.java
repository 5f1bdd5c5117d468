package prestoml.cli;

import dev.ludovic.netlib.blas.BLAS;
import java.util.function.Consumer;
import org.apache.logging.log4j.Level;
import org.apache.logging.log4j.core.LogEvent;
import org.apache.logging.log4j.core.appender.AbstractAppender;
import org.apache.logging.log4j.core.config.AbstractConfiguration;
import org.apache.logging.log4j.core.config.ConfigurationSource;
import org.apache.logging.log4j.core.config.Configurator;
import org.apache.logging.log4j.core.config.LoggerConfig;
import org.apache.logging.log4j.core.config.Property;

/** Shows the library's progress, and keeps Spark's log out of sight unless it is asked for. */
final class Logs {
  // Held here because java.util.logging forgets the level of a logger that nobody holds.
  private static final java.util.logging.Logger BLAS =
      java.util.logging.Logger.getLogger("dev.ludovic.netlib");

  private Logs() {}

  static void route(boolean verbose, Consumer<String> sink) {
    BLAS.setLevel(verbose ? java.util.logging.Level.INFO : java.util.logging.Level.OFF);
    AbstractAppender appender =
        new AbstractAppender("prestoml", null, null, true, Property.EMPTY_ARRAY) {
          @Override
          public void append(LogEvent event) {
            String message = event.getMessage().getFormattedMessage();
            if (verbose) {
              String cause = event.getThrown() == null ? "" : ": " + event.getThrown();
              sink.accept(event.getLevel() + " " + event.getLoggerName() + ": " + message + cause);
            } else if (event.getLevel().equals(Level.INFO)) {
              // The commands print a fit's warnings themselves, from its summary.
              sink.accept(message);
            }
          }
        };
    Configurator.reconfigure(
        new AbstractConfiguration(null, ConfigurationSource.NULL_SOURCE) {
          @Override
          protected void doConfigure() {
            addAppender(appender);
            getRootLogger().setLevel(verbose ? Level.INFO : Level.OFF);
            getRootLogger().addAppender(appender, null, null);
            LoggerConfig ours = new LoggerConfig("prestoml", Level.INFO, true);
            ours.setParent(getRootLogger());
            addLogger("prestoml", ours);
          }
        });
  }
}
