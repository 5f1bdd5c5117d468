package prestoml.spark.ml;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.util.Identifiable;
import scala.Function1;
import scala.reflect.ClassTag;
import scala.reflect.ClassTag$;

/** Makes Params of text. In Spark 4.0.0 alone, Param's constructors take a ClassTag. */
public final class TextParams {
  private static final MethodHandle CONSTRUCTOR = constructor();

  private TextParams() {}

  private static MethodHandle constructor() {
    MethodType usual =
        MethodType.methodType(
            void.class, String.class, String.class, String.class, Function1.class);
    try {
      try {
        return MethodHandles.publicLookup().findConstructor(Param.class, usual);
      } catch (NoSuchMethodException e) {
        return MethodHandles.insertArguments(
            MethodHandles.publicLookup()
                .findConstructor(Param.class, usual.appendParameterTypes(ClassTag.class)),
            usual.parameterCount(),
            ClassTag$.MODULE$.apply(String.class));
      }
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("prestoml does not run on this version of Spark.", e);
    }
  }

  public static Param<String> of(Identifiable stage, String name, String doc) {
    return of(stage, name, doc, value -> true);
  }

  @SuppressWarnings("unchecked")
  public static Param<String> of(
      Identifiable stage, String name, String doc, Validators.Check<String> check) {
    try {
      return (Param<String>) CONSTRUCTOR.invoke(stage.uid(), name, doc, check);
    } catch (Throwable e) {
      throw new LinkageError(e.getMessage(), e);
    }
  }
}
