package dev.chord.system.campaign;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FaultCampaignTest {
  @Test
  void theGuaranteesHoldUnderFaults() throws InterruptedException {
    long operations = Long.getLong("campaign.operations", 50_000);

    Tally tally = Campaign.run("a faulty store", operations, List.of(), Bug.NONE);

    assertThat(FaultyStore.Fault.values()).allMatch(fault -> tally.of(fault) > 0);
    assertThat(
            List.of(
                "rollbacks",
                "hints lost",
                "late commits applied",
                "conflicts",
                "deliveries",
                "answers under a view",
                "transactions",
                "mailbox writes",
                "contexts cleaned",
                "deltas cleaned"))
        .allMatch(what -> tally.of(what) > 0);
    assertThat(tally.of(Call.Status.ANSWERED)).isGreaterThan(operations / 2);
  }

  @ParameterizedTest
  @CsvSource({
    "LOST_WRITE, No order of the calls",
    "REFUSED_WRITE, A refused write was applied|was applied twice|No order of the calls",
    "DOUBLE_WRITE, was applied twice|A refused write was applied|No order of the calls",
    "STALE_READ, No order of the calls",
    "TORN_TRANSACTION, No order of the calls|A refused write was applied|was applied twice",
    "SECRET_ROLLBACK, No order of the calls|A refused write was applied",
    "STOPPED_CLOCK, No order of the calls",
    "SKIPPED_DELIVERY, A replica of",
    "SHARED_VIEW_NAME, A viewer of"
  })
  void theCheckerCatchesAPlantedBugAndPrintsTheSeed(Bug bug, String finding) {
    assertThatThrownBy(() -> Campaign.run(bug.name(), 100_000, List.of(), bug))
        .isInstanceOf(Violation.class)
        .message()
        .containsPattern("-Dcampaign.seed=\\d+")
        .containsPattern(finding);
  }
}
