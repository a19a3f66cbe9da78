package io.gatepass.store;

import io.gatepass.gateway.Installation;
import javax.sql.DataSource;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

@Configuration(proxyBeanMethods = false)
class StoreConfiguration {
    @Bean
    DataFolder dataFolder(StoreSettings settings) {
        var folder = new DataFolder(settings.dataDir());
        if (!settings.dialect().isShared()) {
            folder.open();
        }
        return folder;
    }

    @Bean
    Database database(StoreSettings settings, DataFolder folder) {
        return new Database(settings, folder);
    }

    @Bean(destroyMethod = "")
    DataSource dataSource(Database database) {
        return database.pool;
    }

    @Bean
    Vault vault(Database database) {
        return database.vault;
    }

    @Bean
    Installation installation(Database database) {
        return new Installation(database.installationId);
    }

    @Bean
    Dialect dialect(StoreSettings settings) {
        return settings.dialect();
    }
}
