package dev.evalsync.formats;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.schemas.json.Json;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MaskerTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          Write to o'neil+x@mail.example.co.uk.        | Write to [EMAIL].
          +1 (415) 555-0132, 415.555.0132, 020 7946 0958 | [PHONE], [PHONE_2], [PHONE_3]
          call me at 4155550132                        | call me at [PHONE]
          4111 1111 1111 1111 or 378282246310005.      | [CARD] or [CARD_2].
          key sk-made-up-key-0123456789abcdef          | key [API_KEY]
          Authorization: Bearer madeup0123456789abcdef | Authorization: Bearer [API_KEY]
          password: Winter2026! | password: [SECRET]
          my password is Winter2026!, and Winter2026! fails | my password is [SECRET], and [SECRET] fails
          The password for the demo account is hunter22. | The password for the demo account is [SECRET].
          *Password:* letmein | *Password:* [SECRET]
          {"db_password": "two words"} | {"db_password": "[SECRET]"}
          Server=db;Pwd=abc;Port=1 | Server=db;Pwd=[SECRET];Port=1
          postgres://app:s3cr@t@db.example.com/x | postgres://app:[SECRET]@db.example.com/x
          curl -s -u ann:opensesame localhost | curl -s -u ann:[SECRET] localhost
          Authorization: Basic bWFkZTp1cA== | Authorization: Basic [SECRET]
          to https://hooks.slack.com/services/T0/B0/madeUp123. | to [SECRET].
          SECRET_KEY=madeup12345 | SECRET_KEY=[API_KEY]
          a@example.com, not b@example.com; A@example.com | [EMAIL], not [EMAIL_2]; [EMAIL]
          b@example.com, not [EMAIL] | [EMAIL_2], not [EMAIL]
          """)
  void masks(String text, String masked) {
    assertThat(new Masker().mask(text)).isEqualTo(masked);
    assertThat(new Masker().mask(masked)).as("masked again").isEqualTo(masked);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "On 2031-03-01 at 12:30:45",
        "order 4111111111111112",
        "1766200000000",
        "$1,234,567.89",
        "10.0.0.12",
        "550e8400-e29b-41d4-a716-446655440000",
        "sk-learn-is-a-fine-library",
        "react@18.2.0",
        "ORS 90.394",
        "Forgot password: click the link",
        "The password is case-sensitive.",
        "A password is 12 characters long",
        "password: required",
        "password=${DB_PASSWORD}",
        "password = getpass()",
        "How do I reset my password?",
        "max_token: 4096",
        "Basic authentication is off",
        "https://example.com:8080/a@b",
        "Use the password reset page",
        "Boarding pass: printed"
      })
  void leavesAlone(String text) {
    assertThat(new Masker().mask(text)).isEqualTo(text);
  }

  @Test
  void masksPrivateKeyEvenIfItsEndWasCutOff() {
    String start =
        "-----BEGIN RSA PRIVATE KEY-----\nbWFkZSB1cCBmb3IgYSB0ZXN0\nbWFkZSB1cCBmb3IgYSB0ZXN0";
    assertThat(new Masker().mask(start + "\n-----END RSA PRIVATE KEY-----\nWhy?"))
        .isEqualTo("[SECRET]\nWhy?");
    assertThat(new Masker().mask(start + "\nWhy?")).isEqualTo("[SECRET]\nWhy?");
  }

  @Test
  void secretThatOneFieldLabelsIsMaskedInEarlierField() {
    JsonNode row =
        Json.object().put("input", "Is Winter2026! strong?").put("password", "Winter2026!");
    assertThat(new Masker().mask(row))
        .isEqualTo(Json.object().put("input", "Is [SECRET] strong?").put("password", "[SECRET]"));
  }

  @Test
  void keepingContactsStillMasksSecretsAndCards() {
    assertThat(Masker.keepingContacts().mask("a@example.com 415-555-0132 4111111111111111 pwd=abc"))
        .isEqualTo("a@example.com 415-555-0132 [CARD] pwd=[SECRET]");
  }
}
