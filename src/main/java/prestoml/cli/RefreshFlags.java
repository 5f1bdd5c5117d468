package prestoml.cli;

import static prestoml.util.BadInputException.require;

import java.io.IOException;
import java.time.Instant;
import java.util.Comparator;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import picocli.CommandLine.Option;
import prestoml.FunnelModel;
import prestoml.data.Table;
import prestoml.events.JourneyPlan;
import prestoml.events.Journeys;
import prestoml.spark.ml.Stages;
import prestoml.util.BadInputException;
import prestoml.util.Text;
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
          "With --refresh and --time: take only the journeys whose windows have closed since the model's last log ended.")
  boolean newlyClosed;

  private Optional<Instant> earlierEnd = Optional.empty();

  /**
   * Loads the model, if one is named, and gives {@code flags} whatever of its outcome they leave
   * out.
   */
  Optional<FunnelModel> load(Session session, FunnelFlags flags) throws IOException {
    require(
        path != null || (forgetting == null && !newlyClosed),
        "--forgetting-factor and --newly-closed go with --refresh.");
    require(
        kept() >= Double.MIN_NORMAL && kept() <= 1,
        "--forgetting-factor must be above 0 and at most 1.");
    if (path == null) {
      return Optional.empty();
    }
    FunnelModel old =
        SavedModels.load(path, session.hadoop(path), session::spark).funnel("cannot be refreshed");
    flags.inherit(old.outcome(), SavedModels.journeys(path, session.spark()));
    flags.offset =
        flags.offset != null ? flags.offset : Stages.column(old, old.offsetCol()).orElse(null);
    earlierEnd = SavedModels.logEnd(path, session.hadoop(path));
    require(
        !newlyClosed || (earlierEnd.isPresent() && flags.journeys.time != null),
        "--newly-closed needs a model that was trained with --time.");
    return Optional.of(old);
  }

  double kept() {
    return Objects.requireNonNullElse(forgetting, 1.0);
  }

  /** The rows to learn from, with a warning if the model may have seen some. */
  Table chosen(Session session, FunnelFlags flags, Table all) {
    if (earlierEnd.isEmpty() || flags.assembled.flatMap(Journeys::end).isEmpty()) {
      return all;
    }
    Journeys journeys = flags.assembled.orElseThrow();
    JourneyPlan plan = flags.assembler().orElseThrow().plan();
    if (newlyClosed) {
      Table closed = journeys.closedSince(plan, earlierEnd.get());
      if (closed.data().isEmpty()) {
        throw new BadInputException(
            "No journey has closed since the model's last log ended, at %s. Give a log that reaches back past the longest window.",
            earlierEnd.get());
      }
      session.print("Only the journeys that have closed since " + earlierEnd.get() + " are taken.");
      return closed;
    }
    long seen = journeys.begunBy(plan, earlierEnd.get());
    if (seen > 0) {
      session.warn(
          Text.format(
              "%,d {journey|journeys} began before the model's last log ended, at %s. If {it was|they were} in that log too, {it now counts|they now count} twice: give --newly-closed.",
              seen, earlierEnd.get()));
    }
    return all;
  }

  /** Keeps in a model's folder where the latest of its logs ended. */
  void saveLogEnd(Optional<Journeys> journeys, Path model, Session session) throws IOException {
    Optional<Instant> end =
        Stream.concat(journeys.flatMap(Journeys::end).stream(), earlierEnd.stream())
            .max(Comparator.naturalOrder());
    if (journeys.isPresent() && end.isPresent()) {
      SavedModels.saveLogEnd(end.get(), model, session.hadoop(model.toString()));
    }
  }
}
