package prestoml.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.HashMap;
import java.util.Map;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import prestoml.FunnelModel;
import prestoml.scoring.Scorer;
import prestoml.testing.Funnels;

class PairPictureTest {
  /** Whatever each column does alone cancels in a difference of differences. */
  @Test
  void itsCornersDifferAsTheScoresDo() {
    Dataset<Row> rows = Funnels.shop(1, 6000, 1);
    FunnelModel model = Funnels.classifier().fit(rows);
    Scorer scorer = Scorer.fromJson(model.toJson());
    PairPicture picture = new FunnelReport(model.fitted()).model().pairs().get(0);
    Map<String, Object> record = new HashMap<>(Funnels.record(rows.first()));
    double scored = 0;
    double pictured = 0;
    for (int row : new int[] {0, picture.rows().size() - 1}) {
      for (int column : new int[] {0, picture.columns().size() - 1}) {
        record.put(picture.first(), picture.rows().get(row));
        record.put(picture.second(), picture.columns().get(column));
        double chance = scorer.score(record).reachProbabilities()[1];
        int sign = (row == 0) == (column == 0) ? 1 : -1;
        scored += sign * Math.log(chance / (1 - chance));
        pictured += sign * picture.logOdds()[row][column];
      }
    }
    assertThat(Math.abs(scored)).isGreaterThan(1);
    assertThat(pictured).isCloseTo(scored, within(0.02));
  }
}
