package prestoml.cli;

import static prestoml.util.BadInputException.require;

import java.io.IOException;
import java.util.Objects;
import java.util.Optional;
import picocli.CommandLine.Option;
import prestoml.FunnelClassifier;
import prestoml.FunnelModel;
import prestoml.JourneyAssembler;
import prestoml.model.SeenRows;
import prestoml.spark.ml.Stages;
import prestoml.workflow.SavedModels;

/** The model that 'train' adds its rows to. */
final class RefreshFlags {
  @Option(
      names = "--refresh",
      paramLabel = "DIR",
      order = 17,
      description =
          "Add INPUT's rows to this model from 'train'. It keeps its outcome and columns, but not --where or how its file was read.")
  String path;

  @Option(
      names = "--forgetting-factor",
      paramLabel = "SHARE",
      order = 18,
      description =
          "With --refresh: the share of their weight that the earlier rows keep. Default: 1.")
  Double forgetting;

  @Option(
      names = "--newly-closed",
      order = 19,
      description =
          "With --refresh, for a log that overlaps the last: learn only the rows, and the stages of each journey, that the model has not seen.")
  boolean newlyClosed;

  @Option(
      names = "--allow-repeats",
      order = 19,
      description = "With --refresh: let rows that the model has seen count again.")
  boolean allowRepeats;

  /** What the model has learned from, once it is loaded. */
  SeenRows seen;

  /**
   * Loads the model, if one is named, and gives {@code flags} whatever of its outcome they leave
   * out.
   */
  Optional<FunnelModel> load(Session session, FunnelFlags flags) throws IOException {
    require(
        path != null || (forgetting == null && !newlyClosed && !allowRepeats),
        "--forgetting-factor, --newly-closed and --allow-repeats go with --refresh.");
    require(
        kept() >= Double.MIN_NORMAL && kept() <= 1,
        "--forgetting-factor must be above 0 and at most 1.");
    if (path == null) {
      return Optional.empty();
    }
    FunnelModel old =
        SavedModels.load(path, session.hadoop(path), session::spark).funnel("cannot be refreshed");
    Optional<JourneyAssembler> journeys = SavedModels.journeys(path, session.spark());
    flags.inherit(old.outcome(), journeys);
    flags.offset =
        flags.offset != null ? flags.offset : Stages.column(old, old.offsetCol()).orElse(null);
    seen = SavedModels.seenRows(old, journeys, path, session.hadoop(path));
    return Optional.of(old);
  }

  private double kept() {
    return Objects.requireNonNullElse(forgetting, 1.0);
  }

  FunnelClassifier applyTo(FunnelClassifier classifier) {
    return classifier
        .setForgettingFactor(kept())
        .setNewlyClosed(newlyClosed)
        .setAllowRepeats(allowRepeats);
  }
}
