package prestoml.feature;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.SerializationUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import prestoml.blocks.Block;
import prestoml.blocks.Stops;
import prestoml.data.BatchFeatures;
import prestoml.data.ColumnBatch;
import prestoml.data.LocalBatches;
import prestoml.format.SavedEncoding;
import prestoml.format.SavedLayout;
import prestoml.loss.Coefficients;
import prestoml.loss.Margins;
import prestoml.model.Boundaries;
import prestoml.model.CollapsedModel;
import prestoml.model.Predictor;
import prestoml.model.ScoringModel;
import prestoml.parse.Cells;
import prestoml.parse.Elapsed;
import prestoml.parse.LevelSource;
import prestoml.parse.NumberSource;
import prestoml.parse.TimeFormat;
import prestoml.parse.TimeSource;
import prestoml.parse.TokenSource;
import prestoml.parse.VectorSource;
import prestoml.util.Features;
import prestoml.util.Json;

/** What every kind of {@link Term} must do. A new kind needs only a line in {@link #examples}. */
class TermContractTest {
  /** What a term is saved in. */
  enum Format {
    FUNNEL,
    LINEAR;

    FeatureMap saveAndLoad(FeatureMap live) {
      return this == FUNNEL
          ? Json.read(Json.GSON.toJson(SavedLayout.of(live)), SavedLayout.class).toLive()
          : SavedEncoding.fromJson(Json.GSON.toJson(SavedEncoding.of(live)));
    }
  }

  // The columns of a random row.
  private static final NumberSource AMOUNT = NumberSource.of("amount", false);
  private static final NumberSource OTHER_AMOUNT = NumberSource.of("other amount", false);
  private static final LevelSource LEVEL = LevelSource.plain("level");
  private static final LevelSource ID = LevelSource.plain("id");
  private static final LevelSource DATE =
      new LevelSource(
          "date",
          false,
          false,
          LevelSource.Part.DATE,
          new TimeFormat(TimeFormat.Order.UNKNOWN, TimeFormat.Numbers.EPOCH, "UTC"));
  private static final VectorSource VECTOR = new VectorSource("vector", 3);

  static Stream<Example> examples() {
    Curve bent =
        new Curve(
            new double[] {-2, -0.3, 0, 1, 2.5},
            new double[] {0.01, 0.3, 0.55, 0.8, 0.99},
            new double[] {-2.3, -0.5, 0.1, 0.8, 2.3},
            new Curve.Line(-1.5, 2, -1, 1));
    Curve flag =
        new Curve(
            new double[] {0, 1},
            new double[] {0.3, 0.8},
            new double[] {0, 1},
            new Curve.Line(0, 1, 0, 1));
    Term curve = new CurveTerm(AMOUNT, 0.2, true, bent);
    CategoryTerm ids = new CategoryTerm(ID, List.of("u1", "u2"), false);
    CategoryTerm category = new CategoryTerm(LEVEL, List.of("a", "b", "c"), true);
    Term pair =
        new InteractionTerm(
            "both",
            curve.asFactor(i -> 0.1 * i).orElseThrow(),
            category.asFactor(i -> 0.2).orElseThrow());
    return Stream.of(
        Example.of("a curve", Format.FUNNEL, curve),
        Example.of(
            "a curve with ramps",
            Format.FUNNEL,
            new CurveTerm(
                AMOUNT,
                0.2,
                true,
                bent,
                List.of(
                    new Curve.Line(2.5, 3, 0, 1),
                    new Curve.Line(-3, -2, 1, 0),
                    new Curve.Line(3, 4, 0, 1)),
                0)),
        Example.of(
            "days",
            Format.FUNNEL,
            TimeTerm.of(DATE, List.of("2025-01-10", "2025-01-11", "2025-01-20"))),
        Example.of(
            "a curve that only falls",
            Format.FUNNEL,
            new CurveTerm(AMOUNT, 0.2, true, bent, List.of(new Curve.Line(-3, -2, -1, 0)), -1)),
        Example.of(
            "days between",
            Format.FUNNEL,
            new CurveTerm(
                new Elapsed(
                    new TimeSource("signup", DATE.times(), true),
                    new TimeSource("date", DATE.times(), true)),
                0.2,
                true,
                bent)),
        Example.of(
            "tags",
            Format.FUNNEL,
            new BagTerm(TokenSource.tags("list", ";"), List.of(Cells.MISSING, "t1", "t2", "t7"))),
        Example.of(
            "text",
            Format.FUNNEL,
            new BagTerm(TokenSource.cells("list"), List.of("t1", "t2")),
            new BagTerm(TokenSource.words("list"), List.of("t1", "t3"))),
        Example.of(
            "a cross",
            Format.FUNNEL,
            category,
            ids,
            new CrossTerm(new Cross(category, ids), List.of("a x u1", "b x u1", "c x u2"))),
        Example.of("a flag", Format.FUNNEL, new CurveTerm(OTHER_AMOUNT, 0, false, flag)),
        Example.of("pooled levels", Format.FUNNEL, category),
        Example.of("a vector", Format.FUNNEL, new VectorTerm(VECTOR)),
        Example.of("a pair", Format.FUNNEL, curve, category, pair),
        Example.of("a line", Format.LINEAR, new LinearTerm(AMOUNT, 0.2, LinearTerm.Part.ALONE)),
        Example.of(
            "a line with gaps",
            Format.LINEAR,
            new LinearTerm(AMOUNT, 0.2, LinearTerm.Part.FLAGGED),
            new LinearTerm(AMOUNT, 0.2, LinearTerm.Part.INDICATOR)),
        Example.of(
            "levels with a baseline",
            Format.LINEAR,
            new CategoryTerm(LEVEL, List.of("b", "c"), false, "a")),
        Example.of("hashed levels", Format.LINEAR, new HashedTerm(List.of(LEVEL, ID), 7)));
  }

  record Example(String name, Format format, FeatureMap features) {
    static Example of(String name, Format format, Term... terms) {
      return new Example(name, format, new FeatureMap(List.of(terms), Optional.empty()));
    }

    /** With random coefficients at one boundary. */
    ScoringModel model(FeatureMap map) {
      double[][] coefficients = {new Random(1).doubles(map.size(), -1, 1).toArray()};
      return new ScoringModel(
          List.of("no", "yes"),
          map,
          new Predictor(Boundaries.of(new double[] {-1}, coefficients)),
          null,
          Map.of());
    }

    double logOdds(FeatureMap map, Map<String, Object> row) {
      return model(map)
          .predictor()
          .logOdds(map.encode(column -> row.get(map.columns().get(column))))[0];
    }

    @Override
    public String toString() {
      return name;
    }
  }

  @Test
  void twoPairsOfLevelsNeverShareAName() {
    Cross cross =
        new Cross(
            new CategoryTerm(LEVEL, List.of(), false), new CategoryTerm(ID, List.of(), false));
    List<String> levels = List.of("a", "a x", "x a", "a x a", "a \\x a", "a \\\\x a", "x");
    assertThat(
            levels.stream()
                .flatMap(
                    left -> levels.stream().map(right -> cross.levels(new Object[] {left, right}))))
        .doesNotHaveDuplicates();
  }

  /** With gaps, repeats, new levels, and amounts beyond every knot. */
  private static List<Map<String, Object>> rows() {
    Random random = new Random(2);
    List<Map<String, Object>> rows = new ArrayList<>();
    for (int i = 0; i < 300; i++) {
      Map<String, Object> row = new HashMap<>();
      row.put("amount", i % 10 == 0 ? null : Math.rint(40 * random.nextGaussian()) / 20);
      row.put("level", Arrays.asList("a", "b", "c", "new", null).get(random.nextInt(5)));
      row.put("other amount", i % 7 == 0 ? null : random.nextInt(4) / 2.0);
      row.put("id", "u" + random.nextInt(i % 2 == 0 ? 3 : 50));
      row.put(
          "list",
          random.ints(i % 20, 0, 15).mapToObj(tag -> "t" + tag).collect(Collectors.joining("; ")));
      row.put("signup", i % 13 == 0 ? null : LocalDate.of(2025, 1, 1).plusDays(i * i / 50 - i % 4));
      row.put("vector", new double[] {random.nextGaussian(), 0, i % 3});
      row.put("date", i % 11 == 0 ? null : LocalDate.of(2025, 1, 1).plusDays(i * i / 50));
      rows.add(row);
    }
    return rows;
  }

  @Test
  void everyKindHasAnExample() {
    List<String> kinds =
        new ClassFileImporter()
                .withImportOption(new ImportOption.DoNotIncludeTests())
                .importPackages("prestoml")
                .get(Term.class)
                .getAllSubclasses()
                .stream()
                .filter(kind -> !kind.getModifiers().contains(JavaModifier.ABSTRACT))
                .map(JavaClass::getName)
                .toList();
    assertThat(
            examples()
                .flatMap(example -> example.features.terms().stream())
                .map(term -> term.getClass().getName()))
        .hasSameElementsAs(kinds);
  }

  @ParameterizedTest
  @MethodSource("examples")
  void itScoresAlikeWhenSavedOrShipped(Example example) {
    for (FeatureMap copy :
        List.of(
            example.format.saveAndLoad(example.features),
            SerializationUtils.clone(example.features))) {
      assertThat(copy.featureNames()).isEqualTo(example.features.featureNames());
      for (Map<String, Object> row : rows()) {
        assertThat(example.logOdds(copy, row)).isEqualTo(example.logOdds(example.features, row));
      }
    }
  }

  @ParameterizedTest
  @MethodSource("examples")
  void aBatchScoresAsItsRowsDo(Example example) {
    FeatureMap map = example.features;
    ColumnBatch batch =
        LocalBatches.of(
            rows().stream().map(row -> map.columns().stream().map(row::get).toArray()).toList());
    Block block =
        new BatchFeatures(
                map, IntStream.range(0, map.columns().size()).toArray(), Integer.MAX_VALUE)
            .blocks(batch, Stops.eachOf(batch.rows()), null)
            .next();
    Boundaries model = example.model(map).predictor().boundaries();

    double[] margins =
        new Margins(
                new Coefficients(
                    map.size(), model.intercepts(), model.features(), model.coefficients()))
            .of(block)[0];

    assertThat(Arrays.copyOf(margins, block.size()))
        .containsExactly(
            rows().stream().mapToDouble(row -> example.logOdds(map, row)).toArray(), within(1e-12));
  }

  @ParameterizedTest
  @MethodSource("examples")
  void itsGraphScoresAsItsFeaturesDo(Example example) {
    Node graph = example.model(example.features).graph().boundaries().get(0);
    for (Map<String, Object> row : rows()) {
      assertThat(Graphs.evaluate(graph, row))
          .isCloseTo(example.logOdds(example.features, row), within(1e-12));
    }
  }

  @ParameterizedTest
  @MethodSource("examples")
  void aRecordScoresAsItsFeaturesDo(Example example) {
    FeatureMap map = example.features;
    CollapsedModel collapsed = new CollapsedModel(example.model(map));
    for (Map<String, Object> row : rows()) {
      assertThat(collapsed.logOdds(map.values(column -> row.get(map.columns().get(column))), 0)[0])
          .isCloseTo(example.logOdds(map, row), within(1e-12));
    }
  }

  @ParameterizedTest
  @MethodSource("examples")
  void itsFeaturesRiseAndKeepToTheirCovarianceForm(Example example) {
    FeatureMap map = example.features;
    for (int t = 0; t < map.terms().size(); t++) {
      for (Map<String, Object> row : rows()) {
        Features own = map.encode(t, column -> row.get(map.columns().get(column)));
        assertThat(own.indices()).isSorted().doesNotHaveDuplicates();
        for (int feature : own.indices()) {
          assertThat(feature).isBetween(map.start(t), map.start(t + 1) - 1);
        }
        if (map.terms().get(t).covarianceForm() == CovarianceForm.ONE_HOT
            || map.terms().get(t).covarianceForm() == CovarianceForm.FORECAST) {
          assertThat(own.values()).isIn(new double[0], new double[] {1});
        }
      }
    }
  }

  @ParameterizedTest
  @MethodSource("examples")
  void everyFeatureHasANameAndAPrior(Example example) {
    assertThat(example.features.featureNames()).doesNotHaveDuplicates();
    for (Term term : example.features.terms()) {
      assertThat(term.priorGroups().stream().mapToInt(PriorGroups.Group::size).sum())
          .isEqualTo(term.size());
      if (term.priorGroups().stream().anyMatch(group -> group.kind() == PriorGroups.Kind.GIVEN)) {
        assertThat(term.covarianceForm()).isEqualTo(CovarianceForm.DIAGONAL);
      }
      assertThat(term.effectGrid(10).points())
          .allMatch(point -> point.features().size() == term.size());
    }
  }
}
