package prestoml.data;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ColumnNameRulesTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "STOREID",
        "storeid",
        "campaignId",
        "Ad ID",
        "id_cliente",
        "jobid",
        "videoid",
        "zip",
        "Postal Code",
        "PLZ",
        "store_no",
        "store_number",
        "postal",
        "Kundennummer",
        "_c0"
      })
  void codesAreKnownByName(String name) {
    assertThat(ColumnNames.isCode(name)).isTrue();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "PAID",
        "hoeveelheid",
        "leveranstid",
        "cod_amount",
        "visit number",
        "amount_paid",
        "bid",
        "MAXBID",
        "citric acid",
        "is_valid",
        "kid",
        "android",
        "number of visits",
        "no of items",
        "width"
      })
  void amountsAreNot(String name) {
    assertThat(ColumnNames.isCode(name)).isFalse();
  }

  @ParameterizedTest
  @CsvSource({
    "income_per_month, false",
    "sales last week, false",
    "update_count, false",
    "year_week, true",
    "sales_date, true"
  })
  void timesAreKnownByName(String name, boolean time) {
    assertThat(ColumnNames.isTime(name)).isEqualTo(time);
  }
}
