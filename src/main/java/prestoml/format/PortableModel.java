package prestoml.format;

import com.google.gson.JsonObject;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import prestoml.feature.FeatureMap;
import prestoml.feature.Term;
import prestoml.feature.VectorTerm;
import prestoml.model.Boundaries;
import prestoml.model.FunnelData;
import prestoml.model.Link;
import prestoml.model.ModelData;
import prestoml.model.PredictiveVariance;
import prestoml.model.Predictor;
import prestoml.model.ScoringModel;
import prestoml.model.SeenRows;
import prestoml.parse.NumberSource;
import prestoml.parse.VectorSource;
import prestoml.util.Checks;
import prestoml.util.Json;

/**
 * The JSON form of a model, in the oldest version that can hold it.
 *
 * @param coefficients [boundary][feature]
 * @param encoding how a record of raw values becomes the features; null if the model has none
 * @param layout the same for a funnel model
 * @param spread for intervals; null if the model has none. A release that does not know it scores
 *     the same
 * @param link null for the logit
 * @param offset the name of the offset's column; null if the model has none
 * @param variances for the predictive mean; null if the log-odds are taken as they are
 * @param keys as in {@link SeenRows#keys}; null if there are none
 * @param gaps as in {@link SeenRows#gaps}, for warnings alone; null if they are not known
 */
public record PortableModel(
    int formatVersion,
    List<String> stages,
    List<String> features,
    double[] intercepts,
    double[][] coefficients,
    double regParam,
    SavedEncoding encoding,
    SavedLayout layout,
    Spread spread,
    String link,
    String offset,
    Variances variances,
    List<String> keys,
    Map<String, Double> gaps) {
  private static final int FORMAT_VERSION = 5;

  /** {@link Predictor#variances()}, laid out as the coefficients are. */
  record Variances(double[] intercepts, double[][] coefficients) {}

  /** A {@link PredictiveVariance}. */
  record Spread(double[] base, double[] unexplained, List<Part> parts) {
    record Part(
        int size, double[] constants, double[][] lines, double[][] squares, double[] unseen) {}

    static Spread of(PredictiveVariance live) {
      return new Spread(
          live.base(),
          live.unexplained(),
          Saved.each(
              live.terms(),
              own ->
                  new Part(own.size(), own.constants(), own.lines(), own.squares(), own.unseen())));
    }

    PredictiveVariance toLive() {
      return new PredictiveVariance(
          base,
          unexplained,
          Saved.each(
              parts,
              own ->
                  new PredictiveVariance.Quadratic(
                      own.size, own.constants, own.lines, own.squares, own.unseen)));
    }
  }

  public PortableModel {
    stages = List.copyOf(stages);
    features = List.copyOf(features);
    Checks.require(
        stages.size() >= 2
            && intercepts.length == stages.size() - 1
            && coefficients.length == intercepts.length,
        "stages, intercepts and coefficients differ in number");
    for (double[] row : coefficients) {
      Checks.require(row.length == features.size(), "features and coefficients differ in number");
    }
    String version = "it has format version " + formatVersion;
    Checks.require(
        formatVersion > 2 || (formatVersion == 1) == (layout == null),
        version + (layout == null ? " but no layout" : " but a layout"));
    Checks.require(
        formatVersion > 3 || (link == null && offset == null),
        version + " but a link or an offset");
    Checks.require(formatVersion > 4 || variances == null, version + " but variances");
    Checks.require(
        layout == null ? spread == null : encoding == null, "it mixes two kinds of model");
  }

  /** A model of feature vectors, which reads any offset from this column. */
  public static PortableModel of(ModelData live, Optional<String> offset) {
    return of(live, null, offset);
  }

  /** The same model behind the encoding of a table. */
  public static PortableModel of(ModelData live, FeatureMap encoding) {
    return of(live, SavedEncoding.of(encoding), encoding.offset().map(NumberSource::column));
  }

  private static PortableModel of(ModelData live, SavedEncoding encoding, Optional<String> offset) {
    String link = live.link().isLogOdds() ? null : live.link().paramValue();
    boolean hasSources = encoding != null && encoding.sources() != null;
    return new PortableModel(
        link != null || offset.isPresent() ? 4 : hasSources ? 3 : 1,
        live.stages(),
        live.allFeatureNames(),
        live.boundaries().intercepts(),
        live.boundaries().dense(),
        live.training().regParam(),
        encoding,
        null,
        null,
        link,
        offset.orElse(null),
        null,
        null,
        null);
  }

  public static PortableModel of(FunnelData live) {
    SavedLayout layout = SavedLayout.of(live.features());
    return new PortableModel(
        Math.max(
            layout.version(), live.variances() == null && live.seen().keys().isEmpty() ? 0 : 5),
        live.stages(),
        live.features().featureNames(),
        live.boundaries().intercepts(),
        live.boundaries().dense(),
        0,
        null,
        layout,
        live.variance().map(Spread::of).orElse(null),
        null,
        live.features().offset().map(NumberSource::column).orElse(null),
        Saved.orNull(live.variances(), own -> new Variances(own.intercepts(), own.dense())),
        Saved.unlessEmpty(live.seen().keys()),
        live.seen().gaps().isEmpty() ? null : live.seen().gaps());
  }

  public static PortableModel fromJson(String json) {
    JsonObject document = Json.read(json, JsonObject.class);
    Json.checkVersion(document, FORMAT_VERSION);
    Checksum.verify(document);
    return Json.read(document, PortableModel.class);
  }

  public String toJson() {
    return Json.GSON.toJson(Checksum.addTo(Json.GSON.toJsonTree(this).getAsJsonObject())) + "\n";
  }

  /** Whether it says how a record of raw values becomes the features. */
  public boolean readsRecords() {
    return layout != null || encoding != null;
  }

  /** A model that reads no records takes its features as one vector. */
  public ScoringModel toLive() {
    FeatureMap map =
        layout != null ? layout.toLive() : encoding != null ? encoding.toLive() : ofVectors();
    Checks.require(
        map.offset().map(NumberSource::column).equals(Optional.ofNullable(offset)),
        "the offset does not match the columns");
    return new ScoringModel(
        stages,
        map,
        new Predictor(
            Boundaries.of(intercepts, coefficients),
            link == null ? Link.LOGIT : Link.named(link),
            Saved.orNull(variances, own -> Boundaries.of(own.intercepts, own.coefficients))),
        Saved.orNull(spread, Spread::toLive),
        gaps == null ? Map.of() : gaps);
  }

  private FeatureMap ofVectors() {
    List<Term> terms =
        features.isEmpty()
            ? List.of()
            : List.of(new VectorTerm(new VectorSource("features", features.size())));
    return new FeatureMap(terms, Optional.empty()).withOffset(Optional.ofNullable(offset));
  }
}
