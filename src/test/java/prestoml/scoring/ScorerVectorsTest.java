package prestoml.scoring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import prestoml.feature.FeatureMap;
import prestoml.format.PortableModel;
import prestoml.util.Features;

class ScorerVectorsTest {
  @Test
  void aFeatureVectorGetsTheIntervalOfItsRecordHoweverItIsGiven() throws IOException {
    String json = Files.readString(Path.of("src/test/resources/formats/4/funnel.json"));
    Scorer scorer = Scorer.fromJson(json).withIntervalLevel(0.9);
    FeatureMap map = PortableModel.fromJson(json).toLive().features();
    Map<String, Object> record = new HashMap<>();
    map.columns().forEach(column -> record.put(column, null));
    map.offset().ifPresent(offset -> record.put(offset.column(), 0.25));
    Features row = map.encode(column -> record.get(map.columns().get(column)));
    double[] dense = new double[row.size()];
    IntStream.range(0, row.indices().length)
        .forEach(i -> dense[row.indices()[i]] = row.values()[i]);
    int[] falling = IntStream.range(0, dense.length).map(i -> dense.length - 1 - i).toArray();

    Scorer.Prediction expected = scorer.score(record);

    for (Scorer.Prediction given :
        List.of(
            scorer.score(dense, row.offset()),
            scorer.score(
                falling,
                IntStream.of(falling).mapToDouble(j -> dense[j]).toArray(),
                row.offset()))) {
      assertThat(given.reachLow()).containsExactly(expected.reachLow(), within(1e-12));
      assertThat(given.reachHigh()).containsExactly(expected.reachHigh(), within(1e-12));
    }
  }
}
