package prestoml.blocks;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import prestoml.testing.Data;

class FoldAssignerTest {
  private static final int FOLDS = 5;

  /** The held-out weight in each fold, for each distinct stage and features. */
  private static Map<String, List<Double>> deal(List<Observation> rows, int partitions, int desks) {
    List<List<Block>> parts =
        IntStream.range(0, partitions)
            .mapToObj(
                part -> {
                  List<Block> blocks = new ArrayList<>();
                  new BlockBuilder(
                          rows.subList(
                                  rows.size() * part / partitions,
                                  rows.size() * (part + 1) / partitions)
                              .iterator(),
                          500,
                          TaskMemory.AMPLE)
                      .forEachRemaining(blocks::add);
                  return blocks;
                })
            .toList();
    LocalBlocks all = new LocalBlocks(parts.stream().flatMap(List::stream).toList());
    Census census = all.census();
    FoldAssigner assigner = new FoldAssigner(census, ColumnStats.measure(all), FOLDS, 7);
    List<List<long[]>> asked =
        IntStream.range(0, partitions)
            .mapToObj(part -> assigner.ask(parts.get(part).iterator(), part, desks))
            .toList();
    List<long[]> replies =
        IntStream.range(0, desks)
            .boxed()
            .flatMap(
                desk ->
                    assigner
                        .answer(asked.stream().map(messages -> messages.get(desk)).toList())
                        .stream())
            .toList();
    Map<String, List<Double>> shares = new TreeMap<>();
    IntStream.range(0, partitions)
        .forEach(
            part -> {
              Function<Block, Block> hand =
                  assigner.hand(replies.stream().filter(reply -> reply[0] == part).toList());
              for (Block raw : parts.get(part)) {
                Block block = hand.apply(raw);
                for (int stage = 0; stage < block.stages(); stage++) {
                  for (int row = block.stageStarts()[stage];
                      row < block.stageStarts()[stage + 1];
                      row++) {
                    List<Double> byFold =
                        shares.computeIfAbsent(
                            stage + " " + firstFeature(block, row),
                            key -> new ArrayList<>(Collections.nCopies(FOLDS, 0.0)));
                    for (int fold = 0; fold < FOLDS; fold++) {
                      byFold.set(
                          fold,
                          byFold.get(fold)
                              + new Split(fold, FOLDS, census.eventWeights(), new boolean[3])
                                  .heldOut(block, stage, row));
                    }
                  }
                }
              }
            });
    return shares;
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void foldsAreStratifiedAndIgnoreOrderPartitionsAndHowCountsAreWritten(long seed) {
    Random random = new Random(seed);
    List<Observation> counts =
        Stream.generate(
                () ->
                    Data.dense(
                        random.nextInt(3),
                        1 + random.nextInt(12),
                        new double[] {random.nextInt(60)}))
            .limit(300)
            .toList();
    List<Observation> events =
        new ArrayList<>(
            counts.stream()
                .flatMap(
                    row ->
                        Collections.nCopies((int) row.weight(), Data.sparse(Data.weighted(row, 1)))
                            .stream())
                .toList());
    Collections.shuffle(events, random);
    Map<String, List<Double>> expected = deal(counts, 1, 1);
    assertThat(deal(counts, 64, 5)).isEqualTo(expected);
    assertThat(deal(events, 9, 3)).isEqualTo(expected);
    assertThat(expected.values())
        .allSatisfy(
            byFold ->
                assertThat(Collections.max(byFold) - Collections.min(byFold))
                    .isLessThanOrEqualTo(1));
    for (String stage : List.of("0", "1", "2")) {
      List<Double> byFold =
          IntStream.range(0, FOLDS)
              .mapToObj(
                  fold ->
                      expected.entrySet().stream()
                          .filter(entry -> entry.getKey().startsWith(stage))
                          .mapToDouble(entry -> entry.getValue().get(fold))
                          .sum())
              .toList();
      assertThat(Collections.max(byFold) - Collections.min(byFold)).isLessThanOrEqualTo(1);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"fractional", "sampled"})
  void weightsThatAreNotCountsAreHeldOutWhole(String kind) {
    Random random = new Random(4);
    List<Observation> rows =
        IntStream.range(0, 200)
            .mapToObj(
                i ->
                    Data.dense(
                        i % 3,
                        kind.equals("fractional") ? 5 + random.nextDouble() : i % 3 == 0 ? 10 : 1,
                        new double[] {i}))
            .toList();
    assertThat(deal(rows, 4, 2).values())
        .hasSize(200)
        .allSatisfy(byFold -> assertThat(byFold.stream().filter(weight -> weight > 0)).hasSize(1));
  }

  private static double firstFeature(Block block, int row) {
    double[] value = new double[1];
    block.rows().dots(row, new double[][] {{1, 0}}, value);
    return value[0];
  }
}
