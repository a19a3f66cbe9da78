package io.gatepass.gateway.local;

import io.gatepass.outside.FaultCode;

enum LocalFault implements FaultCode {
    LOCAL_FOLDER_UNREADABLE("Create or mount the folder, or point LOCAL_APIS_DIR at the one with the OpenAPI files."),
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
