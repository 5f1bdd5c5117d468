package prestoml.spark.exec;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class MailboxTest {
  private final double[] sums = {1.5, -0.0, Double.NaN};

  @Test
  void aTaskInTheDriversJvmHandsOverTheArrayItself() {
    try (Mailbox mailbox = new Mailbox()) {
      Mailbox shipped = Bytes.read(Bytes.of(mailbox), Mailbox.class);
      Object repeated = shipped.post(new double[] {7});
      Object posted = shipped.post(sums);

      assertThat(mailbox.take(posted)).isSameAs(sums);
      assertThat(mailbox.take(repeated)).containsExactly(7);
    }
  }

  @Test
  void aTaskThatFindsNoOpenMailboxSendsACopy() {
    Mailbox mailbox = new Mailbox();
    mailbox.close();

    assertThat(mailbox.take(mailbox.post(sums))).isNotSameAs(sums).isEqualTo(sums);
  }
}
