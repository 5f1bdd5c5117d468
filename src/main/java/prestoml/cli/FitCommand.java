package prestoml.cli;

import java.io.IOException;
import java.util.Arrays;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import prestoml.PrestoClassifier;
import prestoml.PrestoModel;
import prestoml.data.Table;
import prestoml.files.Input;
import prestoml.train.FunnelSpec;
import prestoml.workflow.EncodedTable;
import prestoml.workflow.LinearReport;
import prestoml.workflow.TablePipeline;
import prestoml.workflow.WorkingPresto;

@Command(
    name = "fit",
    description =
        "Fits the paper's linear model to a table, tuning its penalty unless --reg-param is given.",
    footer =
        "  prestoml fit log.csv --stages click,purchase --drop revenue --model m --report m.html")
final class FitCommand extends FittingCommand {
  @Mixin ModelOutputs paths;

  @Override
  void execute() throws IOException {
    PrestoClassifier classifier = classifier();
    FunnelSpec spec = flags.classifier().spec().reserving(params.roles());
    flags.refuseIdleTime();
    Input source = input.find(session);
    try (Outputs outputs = new Outputs(session, paths.overwrite, Optional.of(source))) {
      ModelOutputs.Reserved reserved = paths.reserve(outputs);
      Table table = flags.journeys(session, input.read(session, source, flags.wanted(spec)));
      boolean unpenalised =
          classifier.isDefined(classifier.regParam()) && classifier.getRegParam() == 0;
      try (EncodedTable funnel = EncodedTable.read(table, spec, unpenalised)) {
        session.tell(funnel.reading());
        PrestoModel model = fit(classifier, funnel);
        LinearReport report = funnel.report(model);

        session.print("Model: " + report.fitSentence());
        session.print("On the training rows\n" + report.rates(funnel.labelled()));
        session.print(report.effectsText());
        if (model.summary().hasStandardErrors()) {
          session.print("Coefficients (standard errors)\n" + report.standardErrors());
        }
        session.progress("saving");
        TablePipeline pipeline =
            new TablePipeline(funnel.outcome(), funnel.encoding(), funnel.seen(), model);
        reserved
            .model()
            .fill(
                draft -> {
                  pipeline.save(draft, table.data());
                  flags.saveJourneys(draft);
                });
        reserved.write(
            pipeline::toJson,
            () -> report.html(input.title(), funnel.reading(), funnel.labelled()));
      }
      outputs.commit();
    }
  }

  private PrestoModel fit(PrestoClassifier classifier, EncodedTable funnel) {
    params.resolve(classifier, funnel.encoding());
    session.progress("fitting");
    PrestoModel model =
        WorkingPresto.fit(
            classifier,
            funnel.forTraining(funnel.encoded(), stageZeroFraction, classifier.getSeed()));
    Arrays.stream(model.summary().warnings()).forEach(session::warn);
    if (model.summary().hasStandardErrors() && stageZeroFraction < 1) {
      session.warn(
          "The standard errors are too small: they take the sample of stage 0 for all of it. Leave out --stage-zero-fraction for true ones.");
    }
    return model;
  }
}
