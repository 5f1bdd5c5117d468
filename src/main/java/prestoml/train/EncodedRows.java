package prestoml.train;

import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.SparkSession;
import prestoml.blocks.BlockStore;
import prestoml.blocks.Census;
import prestoml.data.Role;
import prestoml.data.SheetFields;
import prestoml.data.Sheets;
import prestoml.data.intake.Intake;
import prestoml.data.label.OutcomeColumns;
import prestoml.data.label.Outcomes;
import prestoml.data.plan.Survey;
import prestoml.feature.Layout;
import prestoml.feature.LayoutGroups;
import prestoml.fit.bayes.EventWeights;
import prestoml.fit.bayes.Learning;
import prestoml.spark.exec.Bytes;
import prestoml.spark.exec.CachedBlocks;
import prestoml.util.Iterators;
import prestoml.util.Progress;

/** A table's sheets as cached blocks under one layout. Closing releases the blocks. */
final class EncodedRows implements AutoCloseable {
  /** How many times larger than its sheets the blocks of a table of amounts are. */
  private static final int GROWTH = 7;

  private final Intake intake;
  private final Layout layout;
  private final SparkSession session;
  private final CachedBlocks blocks;
  private Broadcast<byte[]> shared;

  EncodedRows(Intake intake, Layout layout) {
    this.intake = intake;
    this.layout = layout;
    session = intake.profile().table().data().sparkSession();
    blocks =
        new CachedBlocks(
            JavaSparkContext.fromSparkContext(session.sparkContext()), CachedBlocks.DEFAULT_DEPTH);
  }

  Optional<String> group() {
    return intake.choice().with(Role.GROUP).stream().findFirst();
  }

  /** Encodes and caches the rows. */
  Census load(Outcomes outcomes, Progress progress) {
    Sheets sheets = intake.sheets();
    Broadcast<byte[]> encoder =
        sheets.share(
            new SheetEncoder(
                SheetFields.of(layout, sheets),
                outcomes,
                group().map(sheets.columns()::indexOf).orElse(-1)));
    shared = encoder;
    progress.report(String.format(Locale.ROOT, "encoding %,d features", layout.size()));
    blocks.load(
        sheets
            .rdd()
            .mapPartitions(
                part ->
                    Iterators.flatMap(
                        part, Bytes.read(encoder.value(), SheetEncoder.class)::blocks)),
        sheets.mustPack(GROWTH));
    return blocks.census();
  }

  BlockStore store() {
    BlockStore store = blocks.localIfSmall(session);
    store.census().cover(intake.outcome().cells().stages().size());
    return store;
  }

  /**
   * Counts are known to be events, whatever they have in common. Other weights are judged by their
   * looks.
   */
  Learning learning(Survey survey) {
    Census census = blocks.census();
    return Learning.standard(
        LayoutGroups.of(layout),
        intake.outcome().kind() == OutcomeColumns.Kind.COUNTS
            ? EventWeights.known(
                IntStream.range(0, census.stages())
                    .mapToDouble(s -> survey.squares()[s] / survey.stopped()[s])
                    .toArray())
            : EventWeights.judged(census),
        group().map(name -> clusters(shared)));
  }

  private Clustered clusters(Broadcast<byte[]> packed) {
    return new Clustered(
        intake
            .sheets()
            .rdd()
            .mapPartitionsWithIndex(
                (index, part) -> {
                  SheetEncoder encoder = Bytes.read(packed.value(), SheetEncoder.class);
                  long[] sheetId = {(long) index << Integer.SIZE};
                  return Iterators.flatMap(part, sheet -> encoder.keyed(sheet, sheetId[0]++));
                },
                false),
        intake.profile().rows());
  }

  @Override
  public void close() {
    blocks.close();
  }
}
