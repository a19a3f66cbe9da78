package io.gatepass.catalog.builtin.rest;

import io.gatepass.apidocs.Described;
import io.gatepass.common.Page;
import io.gatepass.drift.Drift;
import io.gatepass.drift.Reconciliation;
import org.springframework.http.HttpStatus;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;

@RestController
@RequestMapping("/api/v1")
final class DriftController {
    private final Reconciliation reconciliation;
    private final Drift drift;

    DriftController(Reconciliation reconciliation, Drift drift) {
        this.reconciliation = reconciliation;
        this.drift = drift;
    }

    @PostMapping("/reconciliation")
    @ResponseStatus(HttpStatus.ACCEPTED)
    @Described("Compare every gateway with the subscriptions now")
    void reconcile() {
        reconciliation.runNow();
    }

    @GetMapping("/drift")
    @Described("List the differences that were found")
    Page<Drift.Item> listDrift(Paging paging) {
        return drift.list(paging.request());
    }
}
