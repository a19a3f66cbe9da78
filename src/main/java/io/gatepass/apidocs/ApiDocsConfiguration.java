package io.gatepass.apidocs;

import io.gatepass.settings.ServerSettings;
import io.swagger.v3.core.converter.ModelConverter;
import io.swagger.v3.core.jackson.ModelResolver;
import io.swagger.v3.oas.models.OpenAPI;
import io.swagger.v3.oas.models.SpecVersion;
import io.swagger.v3.oas.models.servers.Server;
import java.net.URI;
import java.util.Arrays;
import org.springdoc.core.converters.ModelConverterRegistrar;
import org.springdoc.core.customizers.OpenApiCustomizer;
import org.springdoc.core.customizers.OperationCustomizer;
import org.springdoc.core.filters.OpenApiMethodFilter;
import org.springdoc.core.utils.SpringDocUtils;
import org.springframework.beans.factory.annotation.AnnotatedBeanDefinition;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.beans.factory.config.BeanFactoryPostProcessor;
import org.springframework.boot.http.converter.autoconfigure.ServerHttpMessageConvertersCustomizer;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Lazy;
import org.springframework.http.MediaType;
import org.springframework.security.core.annotation.AuthenticationPrincipal;
import org.springframework.validation.Validator;
import org.springframework.web.servlet.config.annotation.WebMvcConfigurer;
import tools.jackson.databind.JsonNode;

@Lazy
@Configuration(proxyBeanMethods = false)
class ApiDocsConfiguration {
    /** Most processes are never asked for the description, so springdoc's beans wait for the first request. */
    @Bean
    static BeanFactoryPostProcessor springdocOnDemand() {
        return beans -> Arrays.stream(beans.getBeanDefinitionNames())
                .map(beans::getBeanDefinition)
                .filter(bean -> origin(bean).startsWith("org.springdoc."))
                .forEach(bean -> bean.setLazyInit(true));
    }

    /** Spring would find springdoc's YAML library, and let every route read YAML, without the checks that JSON gets. */
    @Bean
    ServerHttpMessageConvertersCustomizer noYaml() {
        return converters -> converters.configureMessageConvertersList(all ->
                all.removeIf(converter -> converter.getSupportedMediaTypes().contains(MediaType.APPLICATION_YAML)));
    }

    /** Spring would also find Hibernate Validator and start it, although no request has a constraint for it. */
    @Bean
    WebMvcConfigurer noBeanValidation() {
        return new WebMvcConfigurer() {
            @Override
            public Validator getValidator() {
                return Validator.forInstanceOf(Object.class, (target, errors) -> {});
            }
        };
    }

    /** Asks for the registrar because nothing else does, and only its creation puts the converters to work. */
    @Bean
    OpenAPI description(ModelConverterRegistrar registrar, ServerSettings server) {
        ModelResolver.enumsAsRef = true;
        SpringDocUtils.getConfig()
                .addAnnotationsToIgnore(AuthenticationPrincipal.class)
                .replaceWithClass(JsonNode.class, Object.class);
        String base = URI.create(server.publicUrl()).getRawPath();
        return new OpenAPI(SpecVersion.V31).addServersItem(new Server().url(base.isEmpty() ? "/" : base));
    }

    @Bean
    OpenApiMethodFilter describedOnly() {
        return method -> method.isAnnotationPresent(Described.class);
    }

    @Bean
    ModelConverter describedRecords() {
        return new Records();
    }

    @Bean
    OperationCustomizer describedRoutes() {
        return new Routes();
    }

    @Bean
    OpenApiCustomizer handWritten() {
        return new HandWritten();
    }

    private static String origin(BeanDefinition bean) {
        return bean instanceof AnnotatedBeanDefinition annotated
                ? annotated.getMetadata().getClassName()
                : "";
    }
}
