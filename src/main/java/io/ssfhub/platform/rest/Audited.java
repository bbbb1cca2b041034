package io.ssfhub.platform.rest;

import jakarta.enterprise.util.Nonbinding;
import jakarta.interceptor.InterceptorBinding;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks a service method through which an operator makes a change. Each successful call is recorded in the audit log.
 */
@InterceptorBinding
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.METHOD, ElementType.TYPE})
public @interface Audited {
    /** The name of the operation, such as "delete source". */
    @Nonbinding
    String value();

    /** False if the request must not be quoted in the audit log, because it asks to erase what it names. */
    @Nonbinding
    boolean recordsTarget() default true;
}
