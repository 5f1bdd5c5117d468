package prestoml.cli;

import static prestoml.util.BadInputException.require;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.DoublePredicate;
import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.param.BooleanParam;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.IntParam;
import org.apache.spark.ml.param.LongParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.sql.types.StructType;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import prestoml.PrestoClassifier;
import prestoml.data.Role;
import prestoml.feature.FeatureMap;
import prestoml.feature.Term;
import prestoml.parse.Cells;
import prestoml.parse.NumberSource;
import prestoml.spark.sql.Schemas;
import prestoml.transform.WorkingColumns;
import prestoml.util.BadInputException;
import prestoml.util.Text;
import prestoml.workflow.WorkingPresto;

/** A flag in kebab case for each of the classifier's Params. */
final class ParamFlags {
  /**
   * The command line makes these columns itself, and has flags of its own for their sources. It
   * groups features by their column.
   */
  private static final Set<String> OWN =
      Set.of("featuresCol", "labelCol", "weightCol", "offsetCol", "featureGroups");

  private static final String FACTORS = "penaltyFactors";
  private static final String PROPORTIONAL = "proportionalFeatures";
  private static final String SIGNS = "featureSigns";

  /** These take columns' names, where the Params take features' positions. */
  private static final Map<String, String> BY_NAME =
      Map.of(
          FACTORS,
          "multipliers of the penalty, as COL=FACTOR,...; 0 leaves a column unpenalised",
          PROPORTIONAL,
          "columns that have one coefficient for all boundaries, as COL,...",
          SIGNS,
          "columns of numbers whose effect stays at or above zero, as COL=1,..., or at or below, as COL=-1,...");

  private final Map<String, OptionSpec> flags = new LinkedHashMap<>();

  void addTo(CommandSpec spec) {
    PrestoClassifier defaults = new PrestoClassifier();
    for (Param<?> param : defaults.params()) {
      if (!OWN.contains(param.name())) {
        String name = param.name().replaceAll("(?<=[a-z])[A-Z]", "-$0").toLowerCase(Locale.ROOT);
        String usual =
            defaults.hasDefault(param) ? ". Default: " + defaults.getOrDefault(param) : "";
        OptionSpec flag =
            OptionSpec.builder("--" + name)
                .type(String.class)
                .paramLabel("VALUE")
                .order(100 + flags.size())
                .description(BY_NAME.getOrDefault(param.name(), param.doc()) + usual)
                .build();
        flags.put(param.name(), flag);
        spec.addOption(flag);
      }
    }
  }

  private Optional<String> value(String param) {
    return Optional.ofNullable(flags.get(param).getValue());
  }

  /** The classifier with every flag that needs no data, checked. */
  PrestoClassifier classifier() {
    PrestoClassifier classifier = WorkingPresto.classifier();
    flags.keySet().stream()
        .filter(name -> !BY_NAME.containsKey(name))
        .forEach(name -> value(name).ifPresent(text -> set(classifier, name, text)));
    factors();
    if (!signs().isEmpty()) {
      // Until the features are known, so that what does not go with signs is refused now.
      classifier.setFeatureSigns(signs().values().stream().mapToInt(Double::intValue).toArray());
    }
    StructType schema =
        new StructType()
            .add(WorkingColumns.FEATURES, SQLDataTypes.VectorType())
            .add(WorkingColumns.LABEL, "double")
            .add(WorkingColumns.WEIGHT, "double");
    for (String column : roles().keySet()) {
      schema = schema.add(column, "double");
    }
    WorkingPresto.withoutOutputs(classifier).transformSchema(schema);
    return classifier;
  }

  private void set(PrestoClassifier classifier, String name, String text) {
    Param<Object> param = classifier.getParam(name);
    try {
      classifier.set(param, parse(param, text));
    } catch (IllegalArgumentException e) {
      throw new BadInputException(
          "%s cannot be %s. It is: %s.",
          flags.get(name).longestName(), Cells.quote(text), param.doc());
    }
  }

  private static Object parse(Param<?> param, String text) {
    if (param instanceof DoubleParam) {
      return Double.valueOf(text);
    } else if (param instanceof IntParam) {
      return Integer.valueOf(text);
    } else if (param instanceof LongParam) {
      return Long.valueOf(text);
    } else if (param instanceof BooleanParam) {
      require(text.equalsIgnoreCase("true") || text.equalsIgnoreCase("false"), "not a boolean");
      return Boolean.valueOf(text);
    }
    return text;
  }

  /** The columns that Params name, with their roles. */
  Map<String, Role> roles() {
    Map<String, Role> roles = new LinkedHashMap<>();
    value("foldCol").filter(name -> !name.isEmpty()).ifPresent(name -> roles.put(name, Role.FOLD));
    value("groupCol")
        .filter(name -> !name.isEmpty())
        .ifPresent(name -> roles.put(name, Role.GROUP));
    return roles;
  }

  private Map<String, Double> factors() {
    return byColumn(FACTORS, factor -> factor >= 0, "COL=FACTOR with a factor of at least 0");
  }

  private Map<String, Double> signs() {
    return byColumn(SIGNS, sign -> sign == 0 || Math.abs(sign) == 1, "COL=1 or COL=-1");
  }

  private Map<String, Double> byColumn(String param, DoublePredicate allowed, String form) {
    Map<String, Double> values = new LinkedHashMap<>();
    for (String entry : entries(param)) {
      int equals = entry.lastIndexOf('=');
      double value = equals < 0 ? Double.NaN : Cells.number(entry.substring(equals + 1), false);
      require(
          allowed.test(value),
          flags.get(param).longestName() + " takes " + form + ", not " + Cells.quote(entry) + ".");
      require(
          values.getOrDefault(entry.substring(0, equals), value) == value,
          Text.format(
              "%s gives column %s two values.",
              flags.get(param).longestName(), Cells.quote(entry.substring(0, equals))));
      values.put(entry.substring(0, equals), value);
    }
    return values;
  }

  private List<String> entries(String param) {
    return value(param).map(text -> Lists.split(List.of(text))).orElse(List.of());
  }

  /** Sets the Params that name columns, now that the features are known. */
  void resolve(PrestoClassifier classifier, FeatureMap encoding) {
    if (encoding.offset().isPresent()) {
      classifier.setOffsetCol(WorkingColumns.OFFSET);
    }
    if (value(FACTORS).isPresent()) {
      double[] factors = new double[encoding.size()];
      Arrays.fill(factors, 1);
      factors()
          .forEach(
              (name, factor) ->
                  positions(name, encoding).forEach(feature -> factors[feature] = factor));
      classifier.setPenaltyFactors(factors);
    }
    if (!signs().isEmpty()) {
      int[] signs = new int[encoding.size()];
      signs().forEach((name, sign) -> signs[numberIn(name, encoding)] = sign.intValue());
      classifier.setFeatureSigns(signs);
    }
    if (value(PROPORTIONAL).isPresent()) {
      classifier.setProportionalFeatures(
          entries(PROPORTIONAL).stream().flatMapToInt(name -> positions(name, encoding)).toArray());
    }
  }

  /** The feature with a column's own number, as opposed to the indicator that it is missing. */
  private static int numberIn(String column, FeatureMap encoding) {
    int first = positions(column, encoding).findFirst().orElseThrow();
    require(
        encoding.terms().get(encoding.termOf()[first]).inputs().get(0) instanceof NumberSource,
        "--feature-signs takes columns of numbers or flags, and "
            + Cells.quote(column)
            + " is a category.");
    return first;
  }

  private static IntStream positions(String column, FeatureMap encoding) {
    List<String> names = encoding.terms().stream().map(Term::name).toList();
    List<String> columns = names.stream().filter(encoding.featureColumns()::contains).toList();
    require(
        columns.contains(column),
        Text.format(
            "Column %s is not among the features, or is hashed. The features come from %s.",
            Cells.quote(column), Schemas.list(columns.stream().distinct().toList())));
    return IntStream.range(0, names.size())
        .filter(term -> names.get(term).equals(column))
        .flatMap(term -> IntStream.range(encoding.start(term), encoding.start(term + 1)));
  }
}
