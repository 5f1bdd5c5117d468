package prestoml.experiments;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Run by {@code bin/experiments}. */
@Command(
    name = "bin/experiments",
    mixinStandardHelpOptions = true,
    showDefaultValues = true,
    description = "Reruns the paper's experiments.")
public final class Experiments implements Runnable {
  @Option(names = "--soup", description = "The soup data of the R package ordinal, as CSV.")
  Path soup;

  @Option(
      names = "--prediabetes",
      description = "The PreDiabetes data of the R package MLDataR, as CSV.")
  Path prediabetes;

  @Option(names = "--hillstrom", description = "The MineThatData e-mail campaign, as CSV.")
  Path hillstrom;

  @Option(
      names = "--draws",
      description = "Draws of each simulated setting; 0 skips the simulations.")
  int draws = 700;

  @Option(
      names = "--most-splits",
      description = "At most this many splits of each real table, for a shorter run.")
  int mostSplits = 350;

  @Option(
      names = "--learned",
      description = "Run the tables of learned scales in place of the others.")
  boolean learned;

  @Option(
      names = "--seed",
      description = "The ensemble and learned scales were developed on negative seeds.")
  long seed = 1;

  public static void main(String[] args) {
    System.exit(new CommandLine(new Experiments()).execute(args));
  }

  @Override
  public void run() {
    if (draws > 0 && learned) {
      SimulatedStudy.runLearned(draws, seed);
    } else if (draws > 0) {
      SimulatedStudy.run(draws, seed);
      System.out.println();
      SimulatedStudy.runWide(Math.max(2, draws / 10), seed);
      System.out.printf(
          Locale.ROOT,
          "%nSmallest eigenvalue at 1,000,000 rows: %.5f (the paper: 0.02361)%n%n",
          Eigenvalue.smallest(1_000_000, seed));
    }
    RealStudy study = new RealStudy(mostSplits, learned ? RealStudy.LEARNED : RealStudy.PAPERS);
    if (soup != null) {
      study.add("Soup", RealData.soup(soup), 0.9, 350, seed);
    }
    for (int age = 30; prediabetes != null && age <= 65; age += 5) {
      study.add("Prediabetes at " + age, RealData.prediabetes(prediabetes, age), 0.9, 49, seed);
    }
    for (int percent : hillstrom == null ? List.<Integer>of() : List.of(2, 5, 20, 80)) {
      study.add(
          "Hillstrom, " + percent + "%",
          RealData.hillstrom(hillstrom),
          percent / 100.0,
          percent < 20 ? 40 : percent < 80 ? 20 : 10,
          seed);
    }
    study.print();
  }
}
