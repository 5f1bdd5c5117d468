package prestoml.cli;

import java.io.IOException;
import java.util.Arrays;
import java.util.Optional;
import org.apache.hadoop.fs.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import prestoml.PrestoClassifier;
import prestoml.PrestoModel;
import prestoml.columns.FeatureChoice;
import prestoml.columns.Table;
import prestoml.files.Source;
import prestoml.report.HtmlReport;
import prestoml.report.Story;
import prestoml.storage.Staged;
import prestoml.table.Funnel;
import prestoml.table.LinearStory;
import prestoml.table.TablePipeline;

@Command(
    name = "fit",
    description = "Fits a model to a table, tuning its penalty unless --reg-param is given.",
    footer =
        "  prestoml fit log.csv --stages click,purchase --drop revenue --model m --report m.html")
final class FitCommand extends FittingCommand {
  @Option(
      names = "--model",
      required = true,
      paramLabel = "DIR",
      order = 20,
      description = "Where to save the model, a Spark PipelineModel.")
  String modelPath;

  @Option(
      names = "--json",
      paramLabel = "FILE",
      order = 21,
      description = "Also save it as JSON, for scoring without Spark.")
  String jsonPath;

  @Option(
      names = "--report",
      paramLabel = "FILE.html",
      order = 22,
      description = "Also write a report.")
  String reportPath;

  @Option(names = "--overwrite", order = 23, description = "Replace outputs that exist.")
  boolean overwrite;

  @Override
  void execute() throws IOException {
    PrestoClassifier classifier = params.classifier();
    FeatureChoice choice = flags.choice(params.roles());
    Source source = input.source(session);
    try (Outputs outputs = new Outputs(session, overwrite, Optional.of(source))) {
      Staged modelOutput = outputs.add(modelPath);
      Optional<Staged> json = Optional.ofNullable(jsonPath).map(outputs::add);
      Optional<Staged> report = Optional.ofNullable(reportPath).map(outputs::add);

      Table table = input.read(session, source, choice.named());
      boolean unpenalised =
          classifier.isDefined(classifier.regParam()) && classifier.getRegParam() == 0;
      try (Funnel funnel = Funnel.read(table, flags.outcome(), choice, unpenalised)) {
        session.tell(funnel.reading());
        PrestoModel model = fit(classifier, funnel);
        LinearStory teller = funnel.teller(model);
        Story story =
            teller.story(
                new Path(input.path).getName(),
                funnel.reading().uses(),
                funnel.reading().warnings());
        session.print("Model: " + story.fit());
        session.print("On the training rows\n" + teller.rates(funnel.labelled()));
        session.print(story.effectsText());
        if (model.summary().hasStandardErrors()) {
          session.print("Coefficients (standard errors)\n" + teller.standardErrors());
        }
        TablePipeline pipeline = new TablePipeline(funnel.labeler(), funnel.encoding(), model);
        pipeline.save(modelOutput.draft(), table.data());
        if (json.isPresent()) {
          json.get().write(pipeline.toJson());
        }
        if (report.isPresent()) {
          report.get().write(HtmlReport.render(story, teller.calibration(funnel.labelled())));
        }
      }
      outputs.commit();
    }
  }

  private PrestoModel fit(PrestoClassifier classifier, Funnel funnel) {
    params.resolve(classifier, funnel.encoding());
    session.progress("fitting");
    PrestoModel model =
        Funnel.fit(
            classifier,
            funnel.forTraining(funnel.encoded(), flags.stageZeroFraction, classifier.getSeed()));
    Arrays.stream(model.summary().warnings()).forEach(session::warn);
    if (model.summary().hasStandardErrors() && flags.stageZeroFraction < 1) {
      session.warn(
          "The standard errors are too small: they take the sample of stage 0 for all of it. Leave out --stage-zero-fraction for true ones.");
    }
    return model;
  }
}
