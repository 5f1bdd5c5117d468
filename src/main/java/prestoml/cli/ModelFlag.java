package prestoml.cli;

import java.io.IOException;
import picocli.CommandLine.Option;
import prestoml.workflow.SavedModels;
import prestoml.workflow.TableModel;

/** The saved model that a command reads. */
final class ModelFlag {
  @Option(
      names = "--model",
      required = true,
      paramLabel = "DIR",
      order = 1,
      description = "A model from 'prestoml train' or 'prestoml fit'.")
  String path;

  TableModel load(Session session) throws IOException {
    return SavedModels.load(path, session.hadoop(path), session::spark);
  }
}
