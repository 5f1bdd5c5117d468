package prestoml.cli;

import static org.apache.spark.sql.functions.col;
import static prestoml.util.BadInputException.require;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import prestoml.JourneyAssembler;
import prestoml.PrestoClassifier;
import prestoml.comparison.Contest;
import prestoml.comparison.HoldOuts;
import prestoml.comparison.Rivals;
import prestoml.data.Role;
import prestoml.data.Table;
import prestoml.events.JourneyPlan;
import prestoml.parse.Cells;
import prestoml.spark.ml.Stages;
import prestoml.spark.sql.Schemas;
import prestoml.train.FunnelSpec;
import prestoml.util.Text;
import prestoml.workflow.EncodedTable;

@Command(
    name = "compare",
    description =
        "Fits the models of 'train' and 'fit', the paper's two baselines, a tuned logistic regression and a tuned cascade on the same splits, and compares them on held-out rows.",
    footer = "  prestoml compare log.csv --stages click,purchase --group-col user_id")
final class CompareCommand extends FittingCommand {
  @Option(
      names = "--splits",
      paramLabel = "N",
      order = 20,
      description =
          "Hold out each of N parts in turn; --group-col keeps a group in one part. Default: 5.")
  Integer splits;

  @Option(
      names = "--holdout",
      paramLabel = "SHARE",
      order = 22,
      description = "The share of rows that --time holds out. Default: 0.2.")
  Double holdout;

  @Option(
      names = "--tune-baselines",
      order = 23,
      description =
          "Give the paper's baselines PRESTO's penalty and tuning. Default: they are unpenalised.")
  boolean tuneBaselines;

  @Mixin TermFlags terms;

  @Override
  void execute() {

    require(
        flags.offset == null,
        "--offset does not go with 'compare', because Spark's logistic regression takes none. Leave it out, and the column is a feature for every model.");
    // Journeys need their times even when they are split at random.
    String time = flags.assembler().isPresent() && splits != null ? null : flags.journeys.time;
    require(
        splits == null || (splits >= 2 && time == null),
        "--splits must be at least 2, and does not go with --time.");
    require(
        holdout == null || (holdout > 0 && holdout < 1 && time != null),
        "--holdout must be between 0 and 1, and goes with --time.");
    PrestoClassifier classifier = classifier().setStandardErrors(false);
    Map<String, Role> roles = params.roles();
    Optional.ofNullable(time).ifPresent(column -> roles.put(column, Role.TIME));
    Table table =
        input.read(
            session,
            input.find(session),
            flags.wanted(terms.applyTo(flags.classifier()).spec().reserving(roles)));
    flags.heedStageTimes(table);
    Optional<JourneyPlan> plan = flags.assembler().map(JourneyAssembler::plan);
    FunnelSpec spec = terms.applyTo(flags.classifier()).spec().reserving(roles);
    try (EncodedTable funnel = EncodedTable.readBeside(flags.journeys(session, table), spec)) {
      session.tell(funnel.reading());
      session.print(
          "That is how the other models read the columns. The learned one reads them as 'train' does, with any times, tags, words and keys.");
      params.resolve(classifier, funnel.encoding());
      Dataset<Row> rows =
          Contest.clustered(funnel, Stages.column(classifier, classifier.groupCol()));
      Table encoded = funnel.table().revised(funnel.encoded());
      double share = Objects.requireNonNullElse(holdout, 0.2);
      Optional<HoldOuts.Cut> cut =
          Optional.ofNullable(time)
              .map(own -> HoldOuts.byTime(encoded, own, share, plan.isPresent()));
      int parts = Objects.requireNonNullElse(splits, 5);
      List<Column> rounds =
          cut.isPresent()
              ? List.of(cut.get().round())
              : HoldOuts.byCluster(col(Contest.CLUSTER), parts, classifier.getSeed());
      if (stageZeroFraction < 1) {
        session.warn(
            "The learned model trains on all rows: --stage-zero-fraction samples for the others alone.");
      }
      session.showDetail(verbose);
      Contest contest =
          new Contest(funnel, Rivals.all(funnel, classifier, tuneBaselines), session::progress);
      if (cut.isPresent() && plan.isPresent()) {
        session.print(
            "The models are trained on the log as it was at " + cut.get().instant() + ".");
        contest.play(
            JourneyFlags.assemble(session, plan.get().until(cut.get().instant()), table).table(),
            rows.filter(rounds.get(0)),
            stageZeroFraction,
            classifier.getSeed());
      } else {
        contest.play(rows, rounds, stageZeroFraction, classifier.getSeed());
      }
      if (time != null) {
        session.print(
            Text.format(
                "Held out the latest %,d {row|rows} by %s.",
                rows.filter(rounds.get(0)).count(), Cells.quote(time)));
      }
      session.tell(contest.standings(Rivals.OURS));
      List<String> dated = funnel.plan().columns().dated();
      if (flags.journeys.time == null && !dated.isEmpty()) {
        session.print(
            Text.format(
                "These splits shuffle the rows, which flatters every model. To judge on the latest rows, give --time with %s.",
                dated.size() == 1 ? Cells.quote(dated.get(0)) : "one of " + Schemas.list(dated)));
      }
    }
  }
}
