package prestoml.experiments;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import prestoml.FunnelModel;
import prestoml.report.TextTable;
import prestoml.testing.ArrivalLog;
import prestoml.testing.Sparks;
import prestoml.util.Text;

/**
 * How often {@code drift} flags fresh rows, and whether it finds planted breaks. Run by
 * bin/drift-study.
 */
public final class DriftStudy {
  private static final int DAYS = 28;
  private static final int USERS = 300;
  private static final int RUNS_A_MODEL = 5;

  /** A column, and what a break makes of it. */
  private static final List<List<String>> BREAKS =
      List.of(
          List.of("price", "price * 100"),
          List.of("price", "price * 1.5"),
          List.of("relevance", "double(null)"),
          List.of("discount", "int(null)"),
          List.of("member", "false"),
          List.of("channel", "upper(channel)"),
          List.of("channel", "if(channel = 'c0', 'mail', channel)"),
          List.of("town", "upper(town)"),
          List.of("product", "upper(product)"),
          List.of("visitor", "upper(visitor)"),
          List.of("campaign", "upper(campaign)"));

  private DriftStudy() {}

  /** The seed, and the number of models. */
  public static void main(String[] args) {
    long seed = 1000 * Long.parseLong(args[0]);
    Map<String, int[]> tallies = new LinkedHashMap<>();
    for (int m = 0; m < Integer.parseInt(args[1]); m++) {
      // Each ends on another day of the campaigns' cycle.
      int end = DAYS + m;
      FunnelModel model =
          ArrivalLog.classifier().fit(ArrivalLog.days(seed++, m, end, 50_000, USERS));
      for (int run = 0; run < RUNS_A_MODEL; run++) {
        for (long rows : new long[] {1000, 1_000_000}) {
          Dataset<Row> fresh =
              ArrivalLog.days(seed++, end + run * run, end + run * run + 1, rows, USERS);
          count(
              tallies,
              Text.format("%,d fresh rows: any column flagged", rows),
              !ArrivalLog.drifted(model.drift(fresh)).isEmpty());
        }
      }
      for (List<String> change : BREAKS) {
        Dataset<Row> broken =
            ArrivalLog.days(seed++, end, end + 1, 1000, USERS)
                .withColumn(change.get(0), functions.expr(change.get(1)));
        count(
            tallies,
            change.get(0) + " = " + change.get(1) + ": it alone flagged",
            ArrivalLog.drifted(model.drift(broken)).equals(List.of(change.get(0))));
      }
    }
    TextTable table = new TextTable("rows", "runs", "of");
    tallies.forEach((name, own) -> table.add(name, String.valueOf(own[0]), String.valueOf(own[1])));
    System.out.println(table);
    Sparks.session().stop();
  }

  private static void count(Map<String, int[]> tallies, String name, boolean happened) {
    int[] own = tallies.computeIfAbsent(name, unused -> new int[2]);
    own[0] += happened ? 1 : 0;
    own[1]++;
  }
}
