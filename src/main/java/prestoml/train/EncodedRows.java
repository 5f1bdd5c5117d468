package prestoml.train;

import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.SparkSession;
import prestoml.blocks.BlockStore;
import prestoml.blocks.Census;
import prestoml.data.BatchFeatures;
import prestoml.data.ColumnBatches;
import prestoml.data.Role;
import prestoml.data.intake.ProfiledTable;
import prestoml.data.label.OutcomeColumns;
import prestoml.data.label.Outcomes;
import prestoml.data.plan.FeatureStats;
import prestoml.feature.FeatureMap;
import prestoml.feature.PriorGroups;
import prestoml.fit.bayes.EmpiricalBayesSettings;
import prestoml.fit.bayes.EventWeights;
import prestoml.spark.exec.Bytes;
import prestoml.spark.exec.CachedBlocks;
import prestoml.util.Iterators;
import prestoml.util.Progress;
import prestoml.util.Text;

/** A table's batches as cached blocks under one layout. Closing releases the blocks. */
final class EncodedRows implements AutoCloseable {
  /** How many times larger than its batches the blocks of a table of amounts are. */
  private static final int GROWTH = 7;

  private final ProfiledTable profiled;
  private final FeatureMap features;
  private final SparkSession session;
  private final CachedBlocks blocks;
  private Broadcast<byte[]> shared;

  EncodedRows(ProfiledTable profiled, FeatureMap features) {
    this.profiled = profiled;
    this.features = features;
    session = profiled.profile().table().data().sparkSession();
    blocks =
        new CachedBlocks(
            JavaSparkContext.fromSparkContext(session.sparkContext()), CachedBlocks.DEFAULT_DEPTH);
  }

  Optional<String> group() {
    return profiled.choice().with(Role.GROUP).stream().findFirst();
  }

  /** Encodes and caches the rows. */
  Census load(Outcomes outcomes, Progress progress) {
    ColumnBatches batches = profiled.batches();
    Broadcast<byte[]> encoder =
        batches.share(
            new BatchEncoder(
                BatchFeatures.of(features, batches),
                outcomes,
                group().map(batches.columns()::indexOf).orElse(-1)));
    shared = encoder;
    progress.report(Text.format("encoding %,d {feature|features}", features.size()));
    blocks.load(
        batches
            .rdd()
            .mapPartitions(
                part ->
                    Iterators.flatMap(
                        part, Bytes.read(encoder.value(), BatchEncoder.class)::blocks)),
        batches.mustPack(GROWTH));
    return blocks.census();
  }

  BlockStore store() {
    BlockStore store = blocks.localIfSmall(session);
    store.census().cover(profiled.outcome().cells().stages().size());
    return store;
  }

  /**
   * Counts are known to be events, whatever they have in common. Other weights are judged by their
   * looks.
   */
  EmpiricalBayesSettings learning(FeatureStats stats) {
    Census census = blocks.census();
    return EmpiricalBayesSettings.standard(
        PriorGroups.of(features),
        profiled.outcome().kind() == OutcomeColumns.Kind.COUNTS
            ? EventWeights.known(
                IntStream.range(0, census.stages())
                    .mapToDouble(s -> stats.squares()[s] / stats.stopped()[s])
                    .toArray())
            : EventWeights.judged(census),
        group().map(name -> clusters(shared)));
  }

  private Clustered clusters(Broadcast<byte[]> packed) {
    return new Clustered(
        profiled
            .batches()
            .rdd()
            .mapPartitionsWithIndex(
                (index, part) -> {
                  BatchEncoder encoder = Bytes.read(packed.value(), BatchEncoder.class);
                  long[] batchId = {(long) index << Integer.SIZE};
                  return Iterators.flatMap(part, batch -> encoder.keyed(batch, batchId[0]++));
                },
                false),
        profiled.profile().rows());
  }

  @Override
  public void close() {
    blocks.close();
  }
}
