package dev.evalsync.schemas;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Target;

/**
 * Marks a type that users' programs may rely on, with its public members and nested types. Once
 * released, none of them is removed or changed, and the build checks that. A type without this mark
 * is public only because another module needs it, and may change in any release.
 */
@Documented
@Target(ElementType.TYPE)
public @interface PublicApi {}
