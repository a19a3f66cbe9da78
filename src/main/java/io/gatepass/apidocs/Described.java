package io.gatepass.apidocs;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/** Puts a handler method in the description. It enforces nothing; a test compares it with what the route does. */
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
public @interface Described {
    /** The summary. */
    String value();

    Callers by() default Callers.ADMINS;

    /** The statuses of its problems, beyond those that follow from its callers, parameters and body. */
    int[] refuses() default {};
}
