package io.gatepass.gateway.aws;

class AwsMotoEndToEndTest extends AwsEndToEnd {
    @Override
    AwsAccount openAccount() {
        return Moto.empty();
    }
}
