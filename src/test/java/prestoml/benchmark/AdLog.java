package prestoml.benchmark;

import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;
import prestoml.model.Reach;
import prestoml.testing.Sparks;

/**
 * A simulated ad log: text fields of 3 to 100,000 Zipf-distributed levels, and heavy-tailed counts.
 * About 4% of rows click, 0.7% cart and 0.2% buy.
 *
 * @param copies how many times it has 20 fields and 13 counts
 * @param keptOfStageZero below 1, rows without a click are sampled, and weighted in a column w
 * @param paired whether each pair of the levels of two fields has an effect too
 */
public record AdLog(long rows, int copies, double keptOfStageZero, boolean paired) {
  static final List<String> STAGES = List.of("click", "cart", "buy");

  private static final int FIELDS = 20;
  private static final int COUNTS = 13;
  private static final double[] STEP_LOG_ODDS = {-3.6, -2.2, -1.6};
  private static final double[] SHARED = {1, 0.6, 0.6};

  /** The fields of the pair, which have 27 and 80 levels. */
  private static final int[] PAIR = {4, 6};

  /** The seed of the effects, unless another is asked for. */
  static final long USUAL_WORLD = 7;

  public static AdLog of(long rows) {
    return new AdLog(rows, 1, 1, false);
  }

  /**
   * The effects of each field's levels, of each count and of each cell of the pair, at each step of
   * the cascade.
   */
  private record World(double[][][] levels, double[][] slopes, double[][] cells) {}

  private World world(long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    double[][][] levels =
        IntStream.range(0, copies * FIELDS)
            .mapToObj(field -> levelEffects(field, random))
            .toArray(double[][][]::new);
    return new World(
        levels,
        Stream.generate(() -> effect(random, 0.08, 0.03))
            .limit((long) copies * COUNTS)
            .toArray(double[][]::new),
        Stream.generate(() -> effect(random, paired ? 0.3 : 0, 0))
            .limit((long) levels[PAIR[0]].length * levels[PAIR[1]].length)
            .toArray(double[][]::new));
  }

  /**
   * The rows, with their true chances of each stage in a column {@code truth}. Their effects have
   * turned by {@code drift}, in radians, from one world's toward another's.
   */
  public Dataset<Row> frame(long worldSeed, long seed, double drift) {
    World world = world(worldSeed);
    if (drift != 0) {
      World other = world(~worldSeed);
      IntStream.range(0, world.levels.length)
          .forEach(field -> turn(world.levels[field], other.levels[field], drift));
      turn(world.slopes, other.slopes, drift);
    }
    SplittableRandom random = new SplittableRandom(seed);
    List<Row> all = new ArrayList<>();
    for (long row = 0; row < rows; row++) {
      double[] truth = new double[STAGES.size()];
      String line = line(world, random, truth).toString().strip();
      if (!line.isEmpty()) {
        all.add(
            RowFactory.create(
                Stream.<Object>concat(Arrays.stream(line.split(",", -1)), Stream.<Object>of(truth))
                    .toArray()));
      }
    }
    // Without the checkpoint, every task of every pass would carry its rows.
    return Sparks.session()
        .createDataFrame(
            Sparks.context().parallelize(all, 2),
            StructType.fromDDL(
                header().strip().replace(",", " string, ") + " string, truth array<double>"))
        .localCheckpoint();
  }

  private static void turn(double[][] effects, double[][] toward, double angle) {
    for (int i = 0; i < effects.length; i++) {
      for (int step = 0; step < SHARED.length; step++) {
        effects[i][step] = Math.cos(angle) * effects[i][step] + Math.sin(angle) * toward[i][step];
      }
    }
  }

  /** Writes the file, gzipped if its name says so, and returns its path. */
  Path write(Path file) throws IOException {
    return write(file, USUAL_WORLD, false);
  }

  /**
   * The same of any world. {@code fresh} rows are another draw, with the true chance of a purchase
   * in a column {@code truth}.
   */
  Path write(Path file, long worldSeed, boolean fresh) throws IOException {
    World world = world(worldSeed);
    SplittableRandom random = new SplittableRandom(fresh ? ~rows : rows);
    double[] truth = new double[STAGES.size()];
    try (OutputStream raw = Files.newOutputStream(file);
        Writer out =
            new BufferedWriter(
                new OutputStreamWriter(
                    file.toString().endsWith(".gz") ? new GZIPOutputStream(raw) : raw,
                    StandardCharsets.UTF_8))) {
      out.write((fresh ? "truth," : "") + header());
      for (long row = 0; row < rows; row++) {
        CharSequence line = line(world, random, truth);
        if (fresh && !line.isEmpty()) {
          out.append(new BigDecimal(truth[truth.length - 1], new MathContext(3)).toPlainString())
              .append(',');
        }
        out.append(line);
      }
    }
    // Or the system would write it out during whichever run is timed first.
    try (FileChannel written = FileChannel.open(file, StandardOpenOption.WRITE)) {
      written.force(true);
    }
    return file;
  }

  private String header() {
    return Stream.of(
            IntStream.range(0, copies * FIELDS).mapToObj(field -> "c" + field),
            IntStream.range(0, copies * COUNTS).mapToObj(count -> "n" + count),
            STAGES.stream(),
            Stream.of("w").filter(name -> keptOfStageZero < 1))
        .flatMap(names -> names)
        .collect(Collectors.joining(",", "", "\n"));
  }

  /** [level][step], with mean zero over the rows. */
  private double[][] levelEffects(int field, SplittableRandom world) {
    int count = (int) Math.round(3 * Math.pow(100_000 / 3.0, field % FIELDS / (FIELDS - 1.0)));
    double shared = new double[] {0.05, 0.15, 0.3}[world.nextInt(3)];
    double own = new double[] {0.03, 0.1, 0.2}[world.nextInt(3)];
    double[][] effects =
        Stream.generate(() -> effect(world, shared, own)).limit(count).toArray(double[][]::new);
    for (int step = 0; step < SHARED.length; step++) {
      double mean = 0;
      for (int level = 0; level < count; level++) {
        mean += effects[level][step] * Math.log1p(1.0 / (level + 1)) / Math.log(count + 1);
      }
      for (double[] effect : effects) {
        effect[step] -= mean;
      }
    }
    return effects;
  }

  /** More columns share the same signal. */
  private double[] effect(SplittableRandom world, double shared, double own) {
    double common = shared * world.nextGaussian();
    return Arrays.stream(SHARED)
        .map(share -> (share * common + own * world.nextGaussian()) / Math.sqrt(copies))
        .toArray();
  }

  /** Empty if the row is sampled away. */
  private CharSequence line(World world, SplittableRandom random, double[] truth) {
    StringBuilder line = new StringBuilder();
    double[] logOdds = STEP_LOG_ODDS.clone();
    int cell = 0;
    for (int field = 0; field < world.levels.length; field++) {
      int count = world.levels[field].length;
      int level = Math.min(count, (int) Math.pow(count + 1, random.nextDouble())) - 1;
      add(1, world.levels[field][level], logOdds);
      cell = field == PAIR[0] || field == PAIR[1] ? cell * count + level : cell;
      line.append('x').append(Integer.toHexString(level * 0x9E3779B1 + field * 97)).append(',');
    }
    add(1, world.cells[cell], logOdds);
    for (double[] slope : world.slopes) {
      long count = (long) Math.exp(1 + 1.5 * random.nextGaussian());
      add(Math.log((double) count + 1) - 1.3, slope, logOdds);
      line.append(count).append(',');
    }
    Arrays.setAll(truth, step -> (step == 0 ? 1 : truth[step - 1]) * Reach.sigmoid(logOdds[step]));
    int reached = 0;
    while (reached < logOdds.length && random.nextDouble() < Reach.sigmoid(logOdds[reached])) {
      reached++;
    }
    line.append(List.of("0,0,0", "1,0,0", "1,1,0", "1,1,1").get(reached));
    if (keptOfStageZero < 1) {
      line.append(',').append(reached == 0 ? 1 / keptOfStageZero : 1);
    }
    return reached == 0 && random.nextDouble() >= keptOfStageZero ? "" : line.append('\n');
  }

  private static void add(double times, double[] effect, double[] logOdds) {
    for (int step = 0; step < logOdds.length; step++) {
      logOdds[step] += times * effect[step];
    }
  }
}
