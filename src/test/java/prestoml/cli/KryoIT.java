package prestoml.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import prestoml.FunnelClassifier;
import prestoml.FunnelEvaluator;
import prestoml.FunnelLabeler;
import prestoml.FunnelModel;
import prestoml.PrestoClassifier;
import prestoml.PrestoModel;
import prestoml.metrics.Scores;
import prestoml.simulation.Simulations;
import prestoml.testing.Sparks;

/** Every public entry point, where Kryo refuses any class that Spark has not registered. */
@Tag("cluster")
class KryoIT {
  @TempDir Path folder;

  @BeforeAll
  static void start() {
    Sparks.session().stop();
    Sparks.builder()
        .config("spark.serializer", "org.apache.spark.serializer.KryoSerializer")
        .config("spark.kryo.registrationRequired", "true")
        .getOrCreate();
    assertThat(Sparks.context().getConf().get("spark.kryo.registrationRequired")).isEqualTo("true");
  }

  @AfterAll
  static void stop() {
    Sparks.session().stop();
  }

  @Test
  void theCommandsRun() throws IOException {
    Path log = Files.writeString(folder.resolve("log.csv"), Shop.csv());
    Files.writeString(folder.resolve("log2.csv"), Shop.csv());
    for (String command : List.of("train", "fit")) {
      Path model = folder.resolve(command);
      Cli.run(
              command,
              log,
              Shop.OUTCOME,
              "--where=price > 9",
              "--model",
              model,
              "--json",
              model + ".json",
              "--report",
              model + ".html")
          .succeeded();
      Cli.run("evaluate", log, "--model", model).succeeded();
      Cli.run("predict", folder.resolve("log*.csv"), "--model", model, "--output", model + ".csv")
          .succeeded();
      Cli.run("predict", log, "--model", model, "--output", model + ".parquet").succeeded();
    }
    Cli.run(
            "compare",
            log,
            Shop.OUTCOME,
            "--splits=2",
            "--num-reg-params=3",
            "--stage-zero-fraction=0.5")
        .succeeded();
    Cli.run("simulate", "--rows=10", "--output", folder.resolve("simulated.jsonl")).succeeded();
    Cases cases = new Cases(folder);
    cases
        .train("long_events.csv", "--events=event", "--order=view,cart,order", "--id=visit_id")
        .succeeded();
    cases
        .train("long_events.csv", "--refresh", folder.resolve("model"), "--allow-repeats")
        .succeeded();
    cases.predict("long_events.csv", "--interval=0.9", "--explain=order").succeeded();
    Cli.run(
            "explain",
            "effects",
            "--model",
            folder.resolve("model"),
            "--output",
            folder.resolve("effects.csv"))
        .succeeded();
    cases.train("report.xlsx", Cases.C).succeeded();
    cases.fit("rows.libsvm", "--label=label").succeeded();
    cases.fit("ids_train.csv", Cases.L).succeeded();
    Files.writeString(log, Shop.withLine(9, "x,Oslo,0.5,1,0"));
    Cli.run("train", log, Shop.OUTCOME, "--model", folder.resolve("never")).refused("Line 9");
  }

  @Test
  void soDoesThePapersModelOnTheExecutors() throws IOException {
    Dataset<Row> rows =
        Simulations.denseDifferences(Sparks.session(), 400, new double[] {0, 2}, 1)
            .unionByName(
                Simulations.sparseDifferences(Sparks.session(), 400, 0.5, new double[] {0, 2}, 1))
            .selectExpr("features", "label", "abs(hash(features)) % 50 as user");
    for (PrestoClassifier classifier :
        List.of(
            new PrestoClassifier()
                .setTuning("ensemble")
                .setNumRegParams(3)
                .setRegParamMinRatio(0.1),
            new PrestoClassifier().setTuning("learned").setGroupCol("user"),
            new PrestoClassifier().setRegParam(0).setStandardErrors(true))) {
      Sparks.distributed(() -> classifier.fit(rows))
          .write()
          .overwrite()
          .save(folder.resolve("m").toString());
    }
    Dataset<Row> scored = PrestoModel.load(folder.resolve("m").toString()).transform(rows);
    assertThat(Scores.NAMES)
        .allMatch(name -> new FunnelEvaluator().setMetricName(name).evaluate(scored) > 0);
    assertThat(new FunnelEvaluator().calibration(scored).collectAsList()).hasSize(10);
  }

  @Test
  void soDoTheFunnelModelAndTheLabeller() throws IOException {
    Dataset<Row> log = Simulations.clickLog(Sparks.session(), 20_000, 1);
    String[] stages = {"saw", "clicked", "carted", "bought"};
    Sparks.session().conf().set("spark.prestoml.levelLimit", 5);
    Sparks.distributed(
            () ->
                new FunnelClassifier()
                    .setStageCol("stage")
                    .setStageOrder(stages)
                    .setCategoricalCols("position")
                    .fit(log))
        .save(folder.resolve("m").toString());
    Sparks.session().conf().unset("spark.prestoml.levelLimit");
    assertThat(FunnelModel.load(folder.resolve("m").toString()).transform(log).takeAsList(3))
        .hasSize(3);
    FunnelLabeler labeler = new FunnelLabeler().setStageCol("stage").setStageOrder(stages);
    assertThat(labeler.countUnnestedRows(log)).isZero();
    assertThat(labeler.setStageZeroFraction(0.1).transform(log).count()).isBetween(2000L, 5000L);
  }
}
