package prestoml.files;

import java.nio.charset.StandardCharsets;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import prestoml.util.BadInputException;

/** The kinds of table file. */
public enum Format {
  CSV,
  TSV,
  JSON,
  PARQUET,
  ORC,
  XLSX,
  LIBSVM;

  private static final Pattern COMPRESSION =
      Pattern.compile("\\.(gz|bz2|zstd?|xz|deflate|lz4|snappy)$");

  /** The format that a file's name declares, under any compression. */
  public static Optional<Format> ofName(String name) {
    String plain = COMPRESSION.matcher(name.toLowerCase(Locale.ROOT)).replaceFirst("");
    return Optional.ofNullable(
        switch (plain.substring(plain.lastIndexOf('.') + 1)) {
          case "csv" -> CSV;
          case "tsv", "tab" -> TSV;
          case "json", "jsonl", "ndjson" -> JSON;
          case "parquet", "pq" -> PARQUET;
          case "orc" -> ORC;
          case "xlsx", "xlsm" -> XLSX;
          case "libsvm", "svm", "svmlight" -> LIBSVM;
          default -> null;
        });
  }

  static Format of(Source.Sample sample) {
    Format shown = ofContent(sample.bytes(), sample.name());
    // Many reports that are named as workbooks are text.
    return shown.delimited()
        ? ofName(sample.name()).filter(named -> named != XLSX).orElse(shown)
        : shown;
  }

  /** The format that a file's first bytes show; delimited text is what remains. */
  static Format ofContent(byte[] start, String name) {
    String head = new String(start, 0, Math.min(start.length, 64), StandardCharsets.ISO_8859_1);
    if (head.startsWith("PK\3\4")
        && (ofName(name).equals(Optional.of(XLSX)) || head.contains("[Content_Types].xml"))) {
      return XLSX;
    }
    if (head.startsWith("PK\3\4") || head.startsWith("\320\317\21\340")) {
      throw new BadInputException(
          name
              + " is a zip archive, or a workbook that is old or encrypted. Unpack it, or save it as .xlsx or CSV.");
    }
    if (head.matches(
        "(?s)[-+]?[0-9.]+ +(qid:\\d+ +)?\\d+:[-+0-9.eE]+( +\\d+:| *\r?\n[-+]?[0-9.]+ +\\d+:).*")) {
      return LIBSVM;
    }

    if (head.startsWith("PAR1")) {
      return PARQUET;
    }
    // A header line may well begin with the letters of ORC's mark.
    if (head.startsWith("ORC") && !head.matches("(?s)[^\\x00-\\x08\\x0E-\\x1F]*")) {
      return ORC;
    }
    return head.replace("\0", "")
            .matches("(?s)[\\s\\xEF\\xBB\\xBF\\xFE\\xFF]*(\\[\\s*)?\\{\\s*[\"}].*")
        ? JSON
        : CSV;
  }

  /** Text is written as one file, in the rows' order. */
  public boolean isText() {
    return this != PARQUET && this != ORC;
  }

  boolean delimited() {
    return this == CSV || this == TSV;
  }

  /** The name of Spark's data source, for a format that is not text. */
  String source() {
    return name().toLowerCase(Locale.ROOT);
  }
}
