package dev.evalsync.app.released;

import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.GenericArrayType;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.lang.reflect.WildcardType;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Comparator;
import java.util.Deque;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/** Describes Java types as lines, each a fact that a program compiled against them may rely on. */
final class JavaApi {
  private JavaApi() {}

  /** These types, and every type of evalsync's that their signatures lead to. */
  static Set<Class<?>> reachableFrom(Collection<Class<?>> roots) {
    Set<Class<?>> found = new TreeSet<>(Comparator.comparing(Class::getName));
    for (Deque<Class<?>> next = new ArrayDeque<>(roots); !next.isEmpty(); ) {
      Class<?> type = next.remove();
      if (type.getName().startsWith("dev.evalsync.") && found.add(type)) {
        mentionedBy(type).flatMap(JavaApi::classesIn).forEach(next::add);
      }
    }
    return found;
  }

  static Stream<String> describe(Class<?> type) {
    return Stream.of(
            Stream.of(type.toGenericString()),
            supertypes(type).map(parent -> type.getName() + " is a " + parent.getTypeName()),
            members(type).map(JavaApi::describe),
            dutiesOfImplementers(type))
        .flatMap(lines -> lines);
  }

  private static String describe(Member member) {
    String signature =
        member instanceof Field field
            ? field.toGenericString()
            : ((Executable) member).toGenericString();
    // A record's generated methods are final and hand-written ones are not; no caller can tell.
    return member instanceof Method && Modifier.isFinal(member.getDeclaringClass().getModifiers())
        ? signature.replace(" final ", " ")
        : signature;
  }

  /** A new abstract method breaks every implementation, so they are all one fact. */
  private static Stream<String> dutiesOfImplementers(Class<?> type) {
    if (!Modifier.isAbstract(type.getModifiers()) || type.isSealed() || type.isEnum()) {
      return Stream.empty();
    }
    return Stream.of(
        type.getName()
            + " requires exactly "
            + Stream.of(type.getMethods())
                .filter(method -> Modifier.isAbstract(method.getModifiers()))
                .map(Method::getName)
                .sorted()
                .toList());
  }

  private static Stream<Member> members(Class<?> type) {
    return Stream.<Member[]>of(
            type.getDeclaredConstructors(), type.getDeclaredMethods(), type.getDeclaredFields())
        .flatMap(Stream::of)
        .filter(member -> !member.isSynthetic() && isVisible(member.getModifiers()));
  }

  private static boolean isVisible(int modifiers) {
    return Modifier.isPublic(modifiers) || Modifier.isProtected(modifiers);
  }

  private static Stream<Type> supertypes(Class<?> type) {
    return Stream.concat(
        Stream.ofNullable(type.getGenericSuperclass()).filter(parent -> parent != Object.class),
        Stream.of(type.getGenericInterfaces()));
  }

  private static Stream<Type> mentionedBy(Class<?> type) {
    return Stream.<Stream<? extends Type>>of(
            supertypes(type),
            Stream.of(type.getDeclaredClasses()).filter(inner -> isVisible(inner.getModifiers())),
            members(type).flatMap(JavaApi::mentionedBy))
        .flatMap(types -> types);
  }

  private static Stream<Type> mentionedBy(Member member) {
    if (member instanceof Field field) {
      return Stream.of(field.getGenericType());
    }
    Executable code = (Executable) member;
    return Stream.of(
            code.getGenericParameterTypes(),
            code.getGenericExceptionTypes(),
            new Type[] {code.getAnnotatedReturnType().getType()})
        .flatMap(Stream::of);
  }

  private static Stream<Class<?>> classesIn(Type type) {
    if (type instanceof Class<?> plain) {
      return plain.isArray() ? classesIn(plain.getComponentType()) : Stream.of(plain);
    }
    Stream<Type> parts = Stream.empty();
    if (type instanceof ParameterizedType generic) {
      parts =
          Stream.concat(
              Stream.of(generic.getRawType()), Stream.of(generic.getActualTypeArguments()));
    } else if (type instanceof WildcardType bounded) {
      parts = Stream.of(bounded.getUpperBounds(), bounded.getLowerBounds()).flatMap(Stream::of);
    } else if (type instanceof GenericArrayType array) {
      parts = Stream.of(array.getGenericComponentType());
    }
    return parts.flatMap(JavaApi::classesIn);
  }
}
