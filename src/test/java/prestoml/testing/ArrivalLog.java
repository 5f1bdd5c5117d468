package prestoml.testing;

import java.util.List;
import java.util.function.IntFunction;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import prestoml.FunnelClassifier;
import prestoml.util.Text;

/**
 * A steady log in which ids come and go. Each day brings new users, who return ever less often, and
 * every fifth a new campaign, which runs for thirty. Products come from a fixed pool with a long
 * tail.
 */
public final class ArrivalLog {
  private ArrivalLog() {}

  /**
   * So many rows, spread over some days from 2025-01-06, a Monday. {@code users} are new each day.
   */
  public static Dataset<Row> days(long seed, int from, int to, long rows, int users) {
    IntFunction<String> uniform =
        i -> Text.format("((xxhash64(id, %dL, %d) & 4294967295) + 0.5) / 4294967296D", seed, i);
    IntFunction<String> normal =
        i ->
            Text.format(
                "sqrt(-2 * ln(%s)) * cos(2 * pi() * %s)", uniform.apply(i), uniform.apply(-i));
    return Sparks.session()
        .range(0, rows, 1, 2)
        .selectExpr(
            "id",
            Text.format("%d + int(%d * %s) as day", from, to - from, uniform.apply(1)),
            normal.apply(2) + " as dear",
            normal.apply(3) + " as relevance",
            "int(5 * " + uniform.apply(4) + ") as way",
            uniform.apply(5) + " < 0.05 as member",
            uniform.apply(6) + " as chance")
        .selectExpr(
            "*", "-0.4 * dear + 0.6 * relevance + 0.3 * (way - 2) + if(member, 0.5, 0) as score")
        .selectExpr(
            "concat(date_add(date '2025-01-06', day), format_string(' %02d:30:00', int(24 * "
                + uniform.apply(7)
                + "))) as `time`",
            "round(exp(3 + 0.8 * dear), 2) as price",
            "round(relevance, 3) as relevance",
            "concat('c', way) as channel",
            "member",
            "if("
                + uniform.apply(8)
                + " < 0.2, null, int(4 * "
                + uniform.apply(9)
                + ") * 5) as discount",
            "concat('t', int(pow(200, " + uniform.apply(10) + "))) as town",
            "concat('p', int(pow(20000, " + uniform.apply(11) + "))) as product",
            Text.format(
                "concat('u', day - int(-4 * ln(%s)), '-', int(%d * %s)) as visitor",
                uniform.apply(12), users, uniform.apply(13)),
            "concat('k', int(day / 5) + 6 - int(6 * " + uniform.apply(14) + ")) as campaign",
            "int(chance < 1 / (1 + exp(2 - score))) + int(chance < 1 / (1 + exp(4 - score))) as stage");
  }

  public static FunnelClassifier classifier() {
    return new FunnelClassifier().setStageCol("stage");
  }

  /** The columns that a drift table flags, in its order. */
  public static List<String> drifted(Dataset<Row> drift) {
    return drift.collectAsList().stream()
        .filter(row -> row.<Boolean>getAs("drifted"))
        .map(row -> row.<String>getAs("column"))
        .toList();
  }
}
