package prestoml.parse;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import prestoml.testing.Damage;

class TimeFormatTest {
  private static final TimeFormat UNSURE =
      new TimeFormat(TimeFormat.Order.UNKNOWN, TimeFormat.Numbers.EPOCH, "UTC");

  private static Instant instant(TimeFormat reading, Object cell) {
    return Instant.EPOCH.plusNanos(1000 * reading.read(cell).micros(reading.zoneId()));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "2024-03-15T14:30:00Z",
        "2024-03-15 14:30",
        "2024-03-15 14:30:00.000000 UTC",
        "2024-03-15T15:30:00+01:00",
        "2024-03-15T15:30+01:00[Europe/Oslo]",
        "2024-03-15 20:00:00+0530",
        "2024-03-15 09:30:00-05",
        "2024-03-15 14:30:00 +0000 UTC",
        "2024-03-15 10:30:00 America/New_York",
        "2024/03/15 2:30 PM",
        "3/15/24 2:30:00 p.m.",
        "15/03/2024 14:30",
        "15.03.2024, 14:30 Uhr",
        "15 Mar, 2024 14:30:00",
        "March 15th, 2024 at 2:30pm",
        "Fri, 15 Mar 2024 14:30:00 GMT",
        "Fri Mar 15 07:30:00 PDT 2024",
        "Fri Mar 15 2024 15:30:00 GMT+0100 (Central European Standard Time)",
        "15/Mar/2024:15:30:00 +0100",
        "15-MAR-24 14:30",
        "15. M\u00e4rz 2024 14:30",
        "15 de marzo de 2024 14:30",
        "15 mars 2024 14:30",
        "2024\u5e743\u670815\u65e5 14:30",
        "20240315T143000Z",
        "20240315 14:30",
        "1710513000",
        "1710513000.0",
        "1710513000000",
        "1.710513E12",
        "1710513000000000",
        "1710513000000000000"
      })
  void oneInstantHasManySpellings(String text) {
    assertThat(instant(UNSURE, text)).isEqualTo("2024-03-15T14:30:00Z");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "03/04/2024",
        "2024-02-30",
        "2024-03-15 25:00",
        "1.2.10",
        "30-34",
        "Region 1",
        "10-24",
        "2) $100",
        "2024-03-15 14:30 XYZ",
        "16:9",
        "size 10 12 14"
      })
  void doubtfulAndOtherTextIsNoTime(String text) {
    assertThat(UNSURE.read(text)).isNull();
  }

  @ParameterizedTest
  @CsvSource({
    "DAY_FIRST, EPOCH, 03/04/2024, 2024-04-02T22:00:00Z",
    "MONTH_FIRST, EPOCH, 03/04/2024, 2024-03-03T23:00:00Z",
    "UNKNOWN, EPOCH, 03.04.2024, 2024-04-02T22:00:00Z",
    "UNKNOWN, DIGITS, 20240315, 2024-03-14T23:00:00Z",
    "UNKNOWN, DIGITS, 24031514, 2024-03-15T13:00:00Z",
    "UNKNOWN, DIGITS, 202403151430, 2024-03-15T13:30:00Z",
    "UNKNOWN, DIGITS, 240315, 2024-03-14T23:00:00Z",
    "UNKNOWN, DIGITS, 20240315143000500, 2024-03-15T13:30:00.500Z",
    "UNKNOWN, DIGITS, 20240315143059999, 2024-03-15T13:30:59.999Z",
    "YEAR_FIRST, EPOCH, 24/03/04, 2024-03-03T23:00:00Z",
    "UNKNOWN, SERIAL, 45366.25, 2024-03-15T05:00:00Z"
  })
  void theReadingSettlesTheRest(
      TimeFormat.Order order, TimeFormat.Numbers numbers, String text, Instant expected) {
    assertThat(instant(new TimeFormat(order, numbers, "Europe/Oslo"), text)).isEqualTo(expected);
  }

  @Test
  void theWeekdayAndHourAreThoseOfTheModelsZone() {
    TimeFormat tokyo =
        new TimeFormat(TimeFormat.Order.UNKNOWN, TimeFormat.Numbers.EPOCH, "Asia/Tokyo");
    for (Object cell :
        List.of(
            Instant.parse("2024-03-15T16:00:00Z"),
            "2024-03-15T16:00:00Z",
            1710518400L,
            "2024-03-16 01:00")) {
      assertThat(
              Stream.of(LevelSource.Part.values())
                  .map(part -> new LevelSource("t", false, false, part, tokyo).value(cell)))
          .containsExactly("Saturday", "01", "2024-03-16");
    }
  }

  @ParameterizedTest
  @CsvSource({"KST, 00:30", "NPT, 03:45", "ACST, 00:00", "BRT, 12:30"})
  void aZonesAbbreviationGivesItsOffset(String zone, String universal) {
    assertThat(instant(UNSURE, "2025-03-01 09:30:00 " + zone))
        .isEqualTo("2025-03-01T" + universal + ":00Z");
  }

  @Test
  void whatJavaPrintsIsReadBackAndDamagedTextNeverThrows() {
    Random random = new Random(1);
    List<String> patterns =
        List.of(
            "yyyy-MM-dd'T'HH:mm:ss.SSSXXX",
            "EEE, d MMM yyyy HH:mm:ss.SSS Z",
            "MMMM d, yyyy h:mm:ss.SSS a xxx",
            "dd.MM.yyyy HH:mm:ss,SSS O");
    int refused = 0;
    for (int trial = 0; trial < 20_000; trial++) {
      ZonedDateTime time =
          Instant.ofEpochMilli(random.nextLong(4_000_000_000_000L))
              .atZone(ZoneOffset.ofTotalSeconds(1800 * random.nextInt(-20, 24)));
      String text =
          java.time.format.DateTimeFormatter.ofPattern(
                  patterns.get(trial % patterns.size()), Locale.US)
              .format(time);
      assertThat(instant(UNSURE, text)).as(text).isEqualTo(time.toInstant());
      String damaged =
          new String(
              Damage.to(text.getBytes(StandardCharsets.UTF_8), random), StandardCharsets.UTF_8);
      for (TimeFormat.Numbers numbers : TimeFormat.Numbers.values()) {
        refused +=
            new TimeFormat(TimeFormat.Order.UNKNOWN, numbers, "UTC").read(damaged) == null ? 1 : 0;
      }
    }
    assertThat(refused / TimeFormat.Numbers.values().length).isBetween(3333, 19_666);
  }

  @Test
  void anHourThatComesTwiceKeepsItsInstant() {
    TimeSource source =
        new TimeSource(
            "t",
            new TimeFormat(TimeFormat.Order.UNKNOWN, TimeFormat.Numbers.ANY, "America/New_York"),
            false);
    assertThat(24 * (source.value("2025-11-02T06:30:00Z") - source.value("2025-11-02T05:30:00Z")))
        .isCloseTo(1, within(1e-9));
  }
}
