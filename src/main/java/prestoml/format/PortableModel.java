package prestoml.format;

import com.google.gson.JsonObject;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import prestoml.feature.Encoder;
import prestoml.feature.Encoding;
import prestoml.feature.Layout;
import prestoml.feature.LayoutEncoder;
import prestoml.feature.LinearEncoder;
import prestoml.model.Boundaries;
import prestoml.model.Link;
import prestoml.model.PredictiveVariance;
import prestoml.parse.NumberSource;
import prestoml.util.Checks;
import prestoml.util.Json;

/**
 * The JSON form of a model. Its fields are the released format. It has the oldest version that can
 * hold it.
 *
 * @param coefficients [boundary][feature]
 * @param encoding how a record of raw values becomes the features; null if the model has none
 * @param layout the same for a funnel model
 * @param spread for intervals; null if the model has none. A release that does not know it scores
 *     the same
 * @param link null for the logit
 * @param offset the name of the offset's column; null if the model has none
 */
public record PortableModel(
    int formatVersion,
    List<String> stages,
    List<String> features,
    double[] intercepts,
    double[][] coefficients,
    double regParam,
    Encoding encoding,
    Layout layout,
    PredictiveVariance spread,
    String link,
    String offset) {
  private static final int FORMAT_VERSION = 4;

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
    Checks.require(
        encoding == null || encoding.size() == features.size(),
        "the encoding does not match the features");
    Checks.require(
        formatVersion > 2 || (formatVersion == 1) == (layout == null),
        "it has format version "
            + formatVersion
            + (layout == null ? " but no layout" : " but a layout"));
    Checks.require(
        layout == null || (encoding == null && layout.size() == features.size()),
        "the layout does not match the features");
    Checks.require(
        spread == null
            || (layout != null
                && spread.base().length == intercepts.length
                && spread.parts().stream()
                    .map(PredictiveVariance.Part::size)
                    .toList()
                    .equals(layout.parts().stream().map(Layout.Part::size).toList())),
        "the variances do not match the features");
    Checks.require(
        formatVersion > 3 || (link == null && offset == null),
        "it has format version " + formatVersion + " but a link or an offset");
    Checks.require(
        (layout == null && encoding == null)
            || Objects.equals(offset, nameOf(layout != null ? layout.offset() : encoding.offset())),
        "the offset does not match the columns");
  }

  private static String nameOf(NumberSource offset) {
    return offset == null ? null : offset.column();
  }

  public static PortableModel of(
      List<String> stages,
      List<String> features,
      Boundaries model,
      double regParam,
      Link link,
      Optional<String> offset) {
    return new PortableModel(
        link.isLogOdds() && offset.isEmpty() ? 1 : 4,
        stages,
        features,
        model.intercepts(),
        model.dense(),
        regParam,
        null,
        null,
        null,
        link.isLogOdds() ? null : link.paramValue(),
        offset.orElse(null));
  }

  public static PortableModel of(
      List<String> stages, Layout layout, Boundaries model, Optional<PredictiveVariance> spread) {
    return new PortableModel(
        layout.offset() != null
            ? 4
            : layout.categories().stream().allMatch(category -> category.source() == null) ? 2 : 3,
        stages,
        layout.featureNames(),
        model.intercepts(),
        model.dense(),
        0,
        null,
        layout,
        spread.orElse(null),
        null,
        nameOf(layout.offset()));
  }

  /** How a record of raw values becomes the features, if the model says. */
  public Optional<Encoder> encoder() {
    return layout != null
        ? Optional.of(new LayoutEncoder(layout))
        : Optional.ofNullable(encoding).map(LinearEncoder::new);
  }

  public static PortableModel fromJson(String json) {
    JsonObject document = Json.read(json, JsonObject.class);
    Json.checkVersion(document, FORMAT_VERSION);
    return Json.read(document, PortableModel.class);
  }

  public PortableModel with(Encoding newEncoding) {
    return new PortableModel(
        Math.max(formatVersion, newEncoding.sources() == null ? 1 : 3),
        stages,
        features,
        intercepts,
        coefficients,
        regParam,
        newEncoding,
        layout,
        spread,
        link,
        nameOf(newEncoding.offset()));
  }

  public String toJson() {
    return Json.GSON.toJson(this) + "\n";
  }
}
