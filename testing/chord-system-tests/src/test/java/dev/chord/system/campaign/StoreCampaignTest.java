package dev.chord.system.campaign;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.system.RealStore;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class StoreCampaignTest {
  @ParameterizedTest
  @EnumSource
  void theGuaranteesHoldOnARealStore(RealStore.Kind kind, @TempDir Path folder)
      throws InterruptedException {
    long operations = Long.getLong("campaign.storeOperations", 1_500);
    try (RealStore store = new RealStore(kind, folder, 2)) {
      Tally tally = Campaign.run(kind.name(), operations, store.connections(), Bug.NONE);

      assertThat(tally.of(Call.Status.ANSWERED)).isGreaterThan(tally.of("operations") * 99 / 100);
      assertThat(tally.of("deliveries")).isPositive();
      assertThat(tally.of("transactions")).isPositive();
    }
  }
}
