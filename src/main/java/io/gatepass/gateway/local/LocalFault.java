package io.gatepass.gateway.local;

import io.gatepass.outside.FaultCode;

enum LocalFault implements FaultCode {
    LOCAL_FOLDER_UNREADABLE(
            "Create or mount the folder, with an OpenAPI file for each API; that needs no restart. Or point LOCAL_APIS_DIR at another."),
    LOCAL_KEY_REVOKED("Subscribe again: a revoked key never works again.");

    private final String remedy;

    LocalFault(String remedy) {
        this.remedy = remedy;
    }

    @Override
    public String remedy() {
        return remedy;
    }
}
