package prestoml.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ScopeType;
import prestoml.spark.sql.Failures;
import prestoml.spark.sql.Schemas;
import prestoml.util.BadInputException;

/** The entry point of {@code bin/prestoml}, and of the jar under {@code spark-submit}. */
@Command(
    name = "prestoml",
    mixinStandardHelpOptions = true,
    scope = ScopeType.INHERIT,
    versionProvider = Main.Version.class,
    description = "Predicts rare events at the end of a funnel.",
    sortOptions = false,
    abbreviateSynopsis = true,
    usageHelpWidth = 100,
    footerHeading = "%nExample:%n",
    footer = "  prestoml demo",
    subcommands = {
      DemoCommand.class,
      TrainCommand.class,
      FitCommand.class,
      PredictCommand.class,
      ExportCommand.class,
      EvaluateCommand.class,
      DriftCommand.class,
      ExplainCommand.class,
      CompareCommand.class,
      SimulateCommand.class
    })
public final class Main {
  private static final int BAD_USAGE_OR_INPUT = 2;

  private static final String OUT_OF_MEMORY =
      "Java ran out of memory. Raise the heap: with PRESTOML_JAVA_OPTS=-Xmx8g for bin/prestoml, or with --driver-memory and --executor-memory for spark-submit.";

  private Main() {}

  public static void main(String[] args) {
    int status;
    PrintWriter out = new PrintWriter(System.out, true, StandardCharsets.UTF_8);
    PrintWriter err = new PrintWriter(System.err, true, StandardCharsets.UTF_8);
    try (Session session = new Session(out, err, true)) {
      try {
        status = run(session, args);
      } catch (OutOfMemoryError e) {
        session.error(OUT_OF_MEMORY);
        status = 1;
      }
    }
    // YARN takes any call of exit for a failure.
    if (status != 0) {
      System.exit(status);
    }
  }

  static int run(Session session, String... args) {
    CommandLine commandLine = new CommandLine(new Main());
    for (CommandLine command : commandLine.getSubcommands().values()) {
      command.<SparkCommand>getCommand().attach(session, command.getCommandSpec());
    }
    return commandLine
        .setOut(session.out())
        .setErr(session.err())
        .setExpandAtFiles(false)
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setParameterExceptionHandler((e, unused) -> refuse(e, session))
        .setExecutionExceptionHandler(
            (e, command, unused) -> report(e, session, command.<SparkCommand>getCommand().verbose))
        .execute(args);
  }

  private static int refuse(CommandLine.ParameterException failure, Session session) {
    CommandSpec command = failure.getCommandLine().getCommandSpec();
    String advice = "";
    if (failure instanceof CommandLine.UnmatchedArgumentException unknown
        && unknown.isUnknownOption()) {
      String flag = unknown.getUnmatched().get(0).split("=", 2)[0];
      Map<String, CommandLine> all = new LinkedHashMap<>(command.root().subcommands());
      all.values().removeIf(other -> !other.getCommandSpec().optionsMap().containsKey(flag));
      advice = all.isEmpty() ? "" : "\n" + flag + " goes with " + Schemas.list(all.keySet()) + ".";
    }
    session.error(
        failure.getMessage() + advice + "\nSee '" + command.qualifiedName() + " --help'.");
    return BAD_USAGE_OR_INPUT;
  }

  private static int report(Exception failure, Session session, boolean verbose) {
    Optional<BadInputException> badInput = Failures.find(failure, BadInputException.class);
    if (verbose) {
      failure.printStackTrace(session.err());
    }
    session.error(
        badInput
            .map(Throwable::getMessage)
            .orElse(describe(failure) + "\nRun again with --verbose for details."));
    return badInput.isPresent() ? BAD_USAGE_OR_INPUT : 1;
  }

  /** Spark's own message seldom has the cause. */
  private static String describe(Throwable failure) {
    if (Failures.find(failure, OutOfMemoryError.class).isPresent()) {
      return OUT_OF_MEMORY;
    }
    String line = Failures.firstLine(failure);
    String cause = Failures.firstLine(Failures.root(failure));
    return (failure instanceof IOException ? "" : failure.getClass().getName() + ": ")
        + line
        + (line.contains(cause) ? "" : "\nThe cause: " + cause);
  }

  static final class Version implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {"prestoml " + Main.class.getPackage().getImplementationVersion()};
    }
  }
}
