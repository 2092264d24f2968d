package dev.chord.store.hazelcast;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.hazelcast.client.config.ClientConfig;
import com.hazelcast.config.Config;
import com.hazelcast.config.JoinConfig;
import dev.chord.api.InvalidInputException;
import dev.chord.spi.StoreUri;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What URIs are turned into. Nothing here starts Hazelcast. */
class UriTest {

  private static UriConfiguration of(String uri) {
    return new UriConfiguration(StoreUri.parse(uri));
  }

  @ParameterizedTest
  @ValueSource(strings = {"hazelcast:", "hazelcast:?port=6000", "hazelcast:?join=127.0.0.1"})
  void aMemberBindsLoopbackAndLooksForNobody(String uri) {
    Config config = of(uri).member();

    JoinConfig join = config.getNetworkConfig().getJoin();
    assertThat(join.getMulticastConfig().isEnabled()).isFalse();
    assertThat(join.getAutoDetectionConfig().isEnabled()).isFalse();
    assertThat(config.getProperty("hazelcast.phone.home.enabled")).isEqualTo("false");
    assertThat(config.getProperty("hazelcast.socket.bind.any")).isEqualTo("false");
    assertThat(config.getNetworkConfig().getInterfaces().isEnabled()).isTrue();
    assertThat(config.getNetworkConfig().getInterfaces().getInterfaces()).containsOnly("127.0.0.1");
  }

  @Test
  void aMemberJoinsOnlyTheAddressesGiven() {
    Config config = of("hazelcast:?join=127.0.0.1,[::1]:6001&cluster=game").member();

    assertThat(config.getNetworkConfig().getJoin().getTcpIpConfig().getMembers())
        .containsExactly("127.0.0.1:5701", "[::1]:6001");
    assertThat(config.getClusterName()).isEqualTo("game");
  }

  @Test
  @SuppressWarnings("removal")
  void aClientGoesOnlyToTheAddressesGiven() {
    ClientConfig config = of("hazelcast://127.0.0.1,localhost:6001?routing=single").client();

    assertThat(config.getNetworkConfig().getAddresses())
        .containsExactly("127.0.0.1:5701", "localhost:6001");
    assertThat(config.getNetworkConfig().getAutoDetectionConfig().isEnabled()).isFalse();
    assertThat(config.getNetworkConfig().isSmartRouting()).isFalse();
    assertThat(of("hazelcast://localhost").client().getNetworkConfig().isSmartRouting()).isTrue();
    assertThat(config.getClusterName()).isEqualTo("dev");
  }

  @Test
  void aNamespaceStaysTextInTheNamesOfItsMaps() {
    Settings settings = of("hazelcast:?namespace=a*@:%25é&backups=all").settings();

    assertThat(settings.headsName()).isEqualTo("chord:a%2A%40%3A%25%C3%A9:heads");
    assertThat(settings.backups()).isEqualTo(6);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          hazelcast:localhost:5701                 | with no path
          redis://localhost                        | A Hazelcast URI is
          hazelcast://me:secret@localhost          | takes no credentials
          hazelcast://localhost?minMembers=2       | client has no option 'minMembers'
          hazelcast:?routing=single                | member has no option 'routing'
          hazelcast://localhost?routing=smart      | all or single
          hazelcast:?backups=7                     | from 0 to 6, or all
          hazelcast:?backups=-1                    | from 0 to 6, or all
          hazelcast:?namespace=                    | not empty
          hazelcast:?port=0                        | from 1 to 65535
          hazelcast:?port=6000&cluster=            | must be a name
          hazelcast:?port=6000&bind=localhost      | an IP address
          hazelcast:?join=                         | a list such as
          hazelcast:?join=localhost:x              | a list such as
          hazelcast:?join=localhost/x              | a list such as
          hazelcast:?cluster=game                  | needs 'port' or 'join'
          hazelcast:?minMembers=2                  | needs 'port' or 'join'
          hazelcast:?scanTimeoutMillis=0           | from 1 to 3600000
          """)
  void aWrongUriIsRefusedWithItsCause(String uri, String cause) {
    assertThatThrownBy(
            () -> {
              UriConfiguration configuration = of(uri);
              configuration.settings();
              var unused =
                  configuration.isClient() ? configuration.client() : configuration.member();
            })
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining(cause)
        .hasMessageNotContaining("secret");
  }
}
