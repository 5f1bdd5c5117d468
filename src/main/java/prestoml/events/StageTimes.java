package prestoml.events;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import prestoml.data.Table;
import prestoml.data.label.StageNames;
import prestoml.parse.Cells;
import prestoml.spark.exec.ByteJobs;
import prestoml.spark.sql.Schemas;
import prestoml.util.BadInputException;
import prestoml.util.Text;

/** Finds the stage of a row that has its start, and a time or a flag for each later stage. */
record StageTimes(StageNames stages, Windows windows, Clock clock) implements UDF1<Row, String> {

  static Journeys journeys(JourneyPlan plan, Table table) {
    List<String> columns =
        JourneyPlan.resolved(
            table, Stream.concat(plan.time().stream(), plan.stageTimes().stream()));
    StageTimes reader =
        new StageTimes(plan.stages(), plan.lengths(), Clock.of(table, columns, plan));
    Column times = functions.struct(Schemas.columns(columns));
    Counts counts =
        ByteJobs.aggregate(
            table.data().select(times).javaRDD(),
            Counts.class,
            Counts::new,
            reader::count,
            Counts::merge);
    if (counts.noStart > 0) {
      throw new BadInputException(
          "%s has no time in column %s. Fill or remove such rows; none is dropped silently.",
          table.locate(columns.get(0), Cells::isMissingNumber), Cells.quote(columns.get(0)));
    }
    List<String> notes = new ArrayList<>();
    notes.add(
        Text.format(
            "Read %,d {journey|journeys}. %,d {has|have} a stage that came after its window, and does not count.",
            counts.all, counts.late));
    if (counts.early > 0) {
      notes.add(
          Text.format(
              "%,d {journey has|journeys have} a stage whose time is before {its|their} start, and does not count.",
              counts.early));
    }
    if (counts.pastEnd > 0) {
      notes.add(
          Text.format(
              "Left out: %,d {journey that begins|journeys that begin} after the log's end.",
              counts.pastEnd));
    }
    notes.addAll(plan.timeNotes(reader.clock, counts.open, table));
    Column stage = functions.udf(reader, DataTypes.StringType).apply(times);
    Column[] output =
        Arrays.stream(plan.output(table.data().schema()).fields())
            .map(
                field ->
                    (field.name().equals(plan.output()) ? stage : Schemas.column(field.name()))
                        .as(field.name(), field.metadata()))
            .toArray(Column[]::new);
    Dataset<Row> begun =
        plan.logEnd().isPresent() || counts.pastEnd > 0
            ? table.data().filter(stage.isNotNull())
            : table.data();
    return new Journeys(
        table.revised(begun.select(output)), notes, Optional.of(reader.clock.readings()[0]));
  }

  private static final class Counts implements Serializable {
    long all;
    long noStart;
    long pastEnd;
    long early;
    long late;
    long open;

    Counts merge(Counts other) {
      all += other.all;
      noStart += other.noStart;
      pastEnd += other.pastEnd;
      early += other.early;
      late += other.late;
      open += other.open;
      return this;
    }
  }

  private void count(Counts counts, Row wrapped) {
    Row row = wrapped.getStruct(0);
    long start = clock.micros(0, row.get(0));
    counts.all++;
    if (start == Clock.NEVER || start > clock.end()) {
      counts.noStart += start == Clock.NEVER ? 1 : 0;
      counts.pastEnd += start == Clock.NEVER ? 0 : 1;
      return;
    }
    counts.open += windows.closed(clock.end() - start) < row.length() - 1 ? 1 : 0;
    long[] missed =
        IntStream.range(1, row.length())
            .filter(k -> !reached(row, k, start))
            .mapToLong(k -> time(row, k, start))
            .filter(time -> time != Clock.NEVER)
            .toArray();
    counts.early += Arrays.stream(missed).anyMatch(time -> time < start) ? 1 : 0;
    counts.late += Arrays.stream(missed).anyMatch(time -> time > start) ? 1 : 0;
  }

  /**
   * When a stage happened, if it has by the log's end. A flag that is set stands for the start, and
   * so does the bare date of its day; 0 stands for never.
   */
  private long time(Row row, int stage, long start) {
    double flag = Cells.numberOrFlag(row.get(stage), false);
    long time =
        clock.readings()[stage] == null
            ? (flag == 1 ? start : Clock.NEVER)
            : flag == 0 ? Clock.NEVER : clock.micros(stage, row.get(stage));
    if (time != Clock.NEVER && time < start && start - time < Clock.DAY && clock.isMidnight(time)) {
      return start;
    }
    return time > clock.end() ? Clock.NEVER : time;
  }

  private boolean reached(Row row, int stage, long start) {
    long time = time(row, stage, start);
    return time >= start && windows.holds(stage, time - start);
  }

  /** Null for a row that begins after the log's end. */
  @Override
  public String call(Row row) {
    long start = clock.micros(0, row.get(0));
    int deepest =
        IntStream.range(1, row.length()).filter(k -> reached(row, k, start)).max().orElse(0);
    return start > clock.end() ? null : stages.name(deepest, windows.closed(clock.end() - start));
  }
}
