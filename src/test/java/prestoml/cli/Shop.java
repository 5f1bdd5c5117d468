package prestoml.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A small table, as cells, that tests write out in many ways. */
final class Shop {
  static final List<String> HEADER = List.of("price", "city", "rate", "click", "buy");
  static final List<String> OUTCOME = List.of("--stages", "click,buy");

  private Shop() {}

  static List<List<String>> rows() {
    Random random = new Random(1);
    return Stream.generate(
            () -> {
              double price = random.nextInt(250_000) / 100.0;
              int city = random.nextInt(3);
              double chance = random.nextDouble() + price / 5000 - city / 8.0;
              return List.of(
                  String.format(Locale.ROOT, "%.2f", price),
                  List.of("Z\u00fcrich", "Oslo", "S\u00e3o Paulo").get(city),
                  "0." + (10 + random.nextInt(90)),
                  chance < 0.6 ? "1" : "0",
                  chance < 0.25 ? "1" : "0");
            })
        .limit(200)
        .toList();
  }

  static String text(String delimiter, BiFunction<String, String, String> cell) {
    return Stream.concat(
            Stream.of(String.join(delimiter, HEADER)),
            rows().stream()
                .map(
                    row ->
                        IntStream.range(0, row.size())
                            .mapToObj(i -> cell.apply(HEADER.get(i), row.get(i)))
                            .collect(Collectors.joining(delimiter))))
        .collect(Collectors.joining("\n", "", "\n"));
  }

  static String csv() {
    return text(",", (column, cell) -> cell);
  }

  /** The clean file with one line, counted from 1, replaced. */
  static String withLine(int number, String line) {
    List<String> lines = new ArrayList<>(csv().lines().toList());
    lines.set(number - 1, line);
    return String.join("\n", lines) + "\n";
  }

  /** The clean file with a further column. */
  static String withColumn(String name, BiFunction<Integer, List<String>, String> cell) {
    List<List<String>> rows = rows();
    return String.join(",", HEADER)
        + ","
        + name
        + "\n"
        + IntStream.range(0, rows.size())
            .mapToObj(i -> String.join(",", rows.get(i)) + "," + cell.apply(i, rows.get(i)) + "\n")
            .collect(Collectors.joining());
  }
}
