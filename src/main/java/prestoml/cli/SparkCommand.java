package prestoml.cli;

import java.io.IOException;
import java.util.concurrent.Callable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;

/** A command. Each checks its arguments, inputs and outputs before it first asks for Spark. */
abstract class SparkCommand implements Callable<Integer> {
  @Option(names = "--verbose", order = 1000, description = "Show Spark's log, and stack traces.")
  boolean verbose;

  Session session;

  /** The exit status of a run that does not fail. */
  int status;

  /** Called before the arguments are parsed. */
  void attach(Session attached, CommandSpec spec) {
    session = attached;
  }

  abstract void execute() throws IOException;

  @Override
  public final Integer call() throws IOException {
    session.routeLogs(verbose);
    execute();
    session.finish();
    return status;
  }
}
