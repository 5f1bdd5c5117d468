package prestoml.files;

import java.math.BigDecimal;
import java.math.MathContext;
import java.time.LocalDate;
import java.time.format.DateTimeFormatter;
import java.util.Locale;

/**
 * How a workbook shows a number, as far as that tells what it means.
 *
 * @param zeros to how many digits it is padded with zeros
 */
record CellFormat(boolean day, boolean clock, int zeros) {
  static final CellFormat GENERAL = new CellFormat(false, false, 0);

  /** What a spreadsheet shows of a number at most. */
  private static final MathContext DIGITS = new MathContext(15);

  /** The serial number of the year 10000, which no spreadsheet shows as a date. */
  private static final double LAST_SERIAL = 2_958_466;

  /** {@code code} is empty for a built-in format. */
  static CellFormat of(int id, String code) {
    if (code.isEmpty()) {
      return new CellFormat(
          (id >= 14 && id <= 17)
              || id == 22
              || (id >= 27 && id <= 31)
              || id == 36
              || (id >= 50 && id <= 58),
          (id >= 18 && id <= 22) || id == 32 || id == 33,
          0);
    }
    String format =
        code.replaceAll("\"[^\"]*\"|\\[\\$?[^\\]hms][^\\]]*]|[\\\\_*].", "")
            .toLowerCase(Locale.ROOT);
    // A date has no place for digits, but for those of a second's fraction.
    boolean time = !format.replaceAll("s\\.0+", "s").matches("(?s).*([0#?]|general).*");
    return new CellFormat(
        time && format.matches("(?s).*[dy].*"),
        time && format.contains("h") && format.contains(":") && !format.contains("["),
        format.matches("00+") ? format.length() : 0);
  }

  /** A number, or the text of a time or a code. {@code from1904} is the workbook's calendar. */
  Object read(BigDecimal number, boolean from1904) {
    if (Math.abs((long) number.precision() - number.scale()) > Double.MAX_EXPONENT / 3) {
      return number.toString();
    }
    double serial = number.doubleValue();
    if (serial >= 0 && serial < LAST_SERIAL && (day || (clock && serial < 1))) {
      // Excel counts a 29 February 1900. Its times are good to a millisecond or so.
      LocalDate zero =
          from1904 ? LocalDate.of(1904, 1, 1) : LocalDate.of(1899, 12, serial < 61 ? 31 : 30);
      return (!day
              ? DateTimeFormatter.ISO_LOCAL_TIME
              : clock || serial != Math.rint(serial)
                  ? DateTimeFormatter.ISO_LOCAL_DATE_TIME
                  : DateTimeFormatter.ISO_LOCAL_DATE)
          .format(zero.atStartOfDay().plusSeconds(Math.round(serial * 86_400)));
    }
    BigDecimal shown =
        (number.stripTrailingZeros().scale() > 0 ? number.round(DIGITS) : number)
            .stripTrailingZeros();
    // A code such as a postal one is a number shown with zeros in front.
    return zeros > 0 && shown.signum() >= 0 && shown.scale() <= 0
        ? "0".repeat(Math.max(0, zeros - shown.toPlainString().length())) + shown.toPlainString()
        : shown;
  }
}
