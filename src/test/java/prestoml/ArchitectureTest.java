package prestoml;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaFieldAccess;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The table of packages in docs/internals/architecture.md, enforced. */
class ArchitectureTest {
  private static final JavaClasses MAIN =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("prestoml");

  /** Without Scala's collections and json4s, which differ between Spark's two lines. */
  private static final String SPARK =
      " org.apache.spark.. org.apache.hadoop.. scala scala.reflect ";

  private static final String GSON = " com.google.gson ";
  private static final String MATH = " org.apache.commons.math3.. ";
  private static final String CORE = " blocks loss solver fit ";
  private static final String ROWS = " blocks spark. " + SPARK;
  private static final String ANY =
      " format scoring export report metrics data. events train transform monitor root fit. "
          + CORE
          + ROWS
          + GSON;

  /** Any package may use those of these that stand above it. */
  private static final String BASE = " util parse feature model ";

  /**
   * Each package, then what else it may use of the packages above it, and of other libraries. A dot
   * at the end takes in subpackages.
   */
  private static final List<String> LAYERS =
      List.of(
          "util" + GSON + MATH,
          "parse" + GSON,
          "feature",
          "model org.apache.commons.numbers.gamma" + MATH,
          "format" + GSON,
          "scoring format",
          "export" + GSON,
          "report" + GSON,
          "blocks dev.ludovic.netlib.blas",
          "loss blocks",
          "solver blocks loss breeze.." + MATH,
          "fit" + CORE,
          "fit.path" + CORE + MATH,
          "fit.forecast",
          "fit.bayes fit.forecast" + CORE + MATH,
          "spark.sql" + ROWS,
          "spark.exec org.slf4j com.esotericsoftware.kryo.." + ROWS,
          "spark.ml com.esotericsoftware.kryo.. com.fasterxml.jackson.core.io com.google.gson.stream"
              + ROWS
              + GSON,
          "metrics" + ROWS + MATH,
          "simulation" + ROWS,
          "data" + ROWS,
          "data.profile data. com.clearspring.analytics.." + ROWS,
          "data.label data." + ROWS,
          "data.intake data." + ROWS,
          "data.plan data." + ROWS + MATH,
          "data.distribution data." + ROWS + MATH,
          "events data." + ROWS,
          "files data.  javax.xml.stream org.apache.parquet.. org.xerial.snappy org.apache.commons.compress.."
              + ROWS
              + GSON,
          "train report fit. data." + CORE + ROWS,
          "transform format report data." + CORE + ROWS,
          "monitor report metrics transform data." + ROWS + MATH,
          "root org.slf4j com.esotericsoftware.kryo.." + ANY,
          "workflow" + ANY,
          "comparison workflow" + ANY,
          "cli workflow comparison files simulation picocli org.apache.logging.." + ANY);

  static List<String> packages() {
    return LAYERS.stream().map(layer -> layer.split(" ", 2)[0]).toList();
  }

  private static String qualified(String name) {
    return name.equals("root") ? "prestoml" : "prestoml." + name;
  }

  @Test
  void everyPackageHasARow() {
    assertThat(MAIN.stream().map(JavaClass::getPackageName).distinct())
        .containsExactlyInAnyOrderElementsOf(
            packages().stream().map(ArchitectureTest::qualified).toList());
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("packages")
  void aPackageUsesOnlyWhatItsRowAllows(String name) {
    int row = packages().indexOf(name);
    List<String> allowed = List.of((LAYERS.get(row) + BASE + "java..").split(" +", -1));
    Stream<String> ours =
        packages().subList(0, row + 1).stream()
            .filter(
                above ->
                    allowed.contains(above) || allowed.contains(above.split("\\.", -1)[0] + "."))
            .map(ArchitectureTest::qualified);
    Stream<String> libraries = allowed.stream().filter(word -> !word.matches("\\w+\\."));
    classes()
        .that()
        .resideInAPackage(qualified(name))
        .should()
        .onlyDependOnClassesThat()
        .resideInAnyPackage(
            Stream.of(ours, libraries, Stream.of(""))
                .flatMap(names -> names)
                .toArray(String[]::new))
        .check(MAIN);
  }

  /** A profile's tallies are public so that the planners can read them. */
  @Test
  void noFieldIsSetFromAnotherPackage() {
    assertThat(MAIN.stream().flatMap(type -> type.getFieldAccessesFromSelf().stream()))
        .filteredOn(access -> access.getAccessType() == JavaFieldAccess.AccessType.SET)
        .allMatch(
            access ->
                access.getTargetOwner().getPackage().equals(access.getOriginOwner().getPackage()));
  }
}
