package io.gatepass.store;

import io.gatepass.gateway.Installation;
import io.gatepass.outside.Limits;
import java.time.Clock;
import javax.sql.DataSource;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.core.simple.JdbcClient;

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

    @Bean
    Connections dataSource(Database database, Availability availability) {
        return new Connections(database.pool, database.errors(), availability);
    }

    @Bean
    Watch watch(Database database, Dialect dialect, Connections connections, Availability availability) {
        return new Watch(database, dialect, connections, availability);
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

    @Bean
    JdbcTemplate jdbcTemplate(DataSource dataSource) {
        return new FencedJdbc(dataSource);
    }

    @Bean
    Limits limits(Dialect dialect, JdbcClient jdbc, Clock clock) {
        return dialect.isShared() ? new SharedLimits(jdbc, clock) : Limits.own(clock);
    }
}
