package prestoml.versions;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Modifier;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.stream.Stream;
import org.apache.xbean.asm9.ClassReader;
import org.apache.xbean.asm9.ClassVisitor;
import org.apache.xbean.asm9.Handle;
import org.apache.xbean.asm9.MethodVisitor;
import org.apache.xbean.asm9.Opcodes;

/**
 * Checks that every class, method and field that a jar names exists in a Spark, without starting
 * it. Takes the jar and a folder of Spark's jars, prints what is missing, and fails if anything is.
 */
public final class Linkage {
  private final ClassLoader loader;
  private final Set<String> faults = new TreeSet<>();
  private int checked;

  private Linkage(ClassLoader loader) {
    this.loader = loader;
  }

  public static void main(String[] args) throws IOException {
    List<URL> urls = new ArrayList<>(List.of(new File(args[0]).toURI().toURL()));
    try (Stream<Path> jars = Files.list(Path.of(args[1]))) {
      for (Path jar : jars.toList()) {
        urls.add(jar.toUri().toURL());
      }
    }
    try (URLClassLoader loader =
            new URLClassLoader(urls.toArray(URL[]::new), ClassLoader.getPlatformClassLoader());
        JarFile jar = new JarFile(args[0])) {
      Linkage linkage = new Linkage(loader);
      for (JarEntry entry :
          jar.stream()
              .filter(one -> one.getName().matches("prestoml/(?!shaded).*\\.class"))
              .toList()) {
        try (InputStream in = jar.getInputStream(entry)) {
          linkage.check(new ClassReader(in));
        }
      }
      linkage.faults.forEach(System.out::println);
      System.out.println(linkage.checked + " references, " + linkage.faults.size() + " missing");
      System.exit(linkage.faults.isEmpty() ? 0 : 1);
    }
  }

  private void check(ClassReader reader) {
    checkImplemented(reader.getClassName());
    MethodVisitor references =
        new MethodVisitor(Opcodes.ASM9) {
          @Override
          public void visitMethodInsn(
              int opcode, String owner, String name, String type, boolean isInterface) {
            checkMethod(owner, name, type, isInterface, opcode == Opcodes.INVOKESTATIC);
          }

          @Override
          public void visitFieldInsn(int opcode, String owner, String name, String type) {
            verify(
                owner + "." + name,
                () -> {
                  Class<?> kind = methodType("()" + type).returnType();
                  return owner.startsWith("java/")
                      || (opcode <= Opcodes.PUTSTATIC
                              ? within(owner).findStaticGetter(load(owner), name, kind)
                              : within(owner).findGetter(load(owner), name, kind))
                          != null;
                });
          }

          @Override
          public void visitTypeInsn(int opcode, String type) {
            verify(type, () -> load(type) != null);
          }

          @Override
          public void visitInvokeDynamicInsn(
              String name, String type, Handle bootstrap, Object... arguments) {
            for (Object argument : arguments) {
              if (argument instanceof Handle target && target.getTag() >= Opcodes.H_INVOKEVIRTUAL) {
                checkMethod(
                    target.getOwner(),
                    target.getName(),
                    target.getDesc(),
                    target.isInterface(),
                    target.getTag() == Opcodes.H_INVOKESTATIC);
              }
            }
          }
        };
    reader.accept(
        new ClassVisitor(Opcodes.ASM9) {
          @Override
          public MethodVisitor visitMethod(
              int access, String name, String type, String signature, String[] thrown) {
            return references;
          }
        },
        0);
  }

  private void checkMethod(
      String owner, String name, String type, boolean isInterface, boolean isStatic) {
    if (owner.startsWith("java/") || owner.startsWith("javax/xml/") || owner.startsWith("[")) {
      return;
    }
    verify(
        owner + "." + name + type,
        () -> {
          Class<?> found = load(owner);
          MethodHandle method =
              name.equals("<init>")
                  ? within(owner).findConstructor(found, methodType(type))
                  : isStatic
                      ? within(owner).findStatic(found, name, methodType(type))
                      : within(owner).findVirtual(found, name, methodType(type));
          return method != null && found.isInterface() == isInterface;
        });
  }

  /** Another Spark may have an abstract method that ours lacked. */
  private void checkImplemented(String name) {
    verify(
        "an abstract method of " + name,
        () -> {
          Class<?> type = load(name);
          return Modifier.isAbstract(type.getModifiers())
              || Arrays.stream(type.getMethods())
                  .noneMatch(one -> Modifier.isAbstract(one.getModifiers()));
        });
  }

  private interface Claim {
    boolean holds() throws ReflectiveOperationException;
  }

  private void verify(String what, Claim claim) {
    checked++;
    try {
      if (!claim.holds()) {
        faults.add(what);
      }
    } catch (ReflectiveOperationException | TypeNotPresentException | LinkageError e) {
      faults.add(what + ": " + e);
    }
  }

  private Class<?> load(String name) throws ClassNotFoundException {
    return Class.forName(name.replace('/', '.'), false, loader);
  }

  private MethodHandles.Lookup within(String owner) throws ReflectiveOperationException {
    return MethodHandles.privateLookupIn(load(owner), MethodHandles.lookup());
  }

  private MethodType methodType(String descriptor) {
    return MethodType.fromMethodDescriptorString(descriptor, loader);
  }
}
