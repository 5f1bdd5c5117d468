"""What every wrapper of a Java stage has in common."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar, cast

from pyspark.errors import IllegalArgumentException
from pyspark.ml.param import Param, Params
from pyspark.ml.util import JavaMLReadable, JavaMLReader, JavaMLWritable, MLReadable
from pyspark.ml.wrapper import JavaParams

from prestoml._jar import require_jar

T = TypeVar("T")
S = TypeVar("S", bound=MLReadable[Any])


def declare(name: str, doc: str, converter: Callable[[Any], T]) -> Param[T]:
    return Param(Params._dummy(), name, doc, typeConverter=converter)


class Stage(JavaMLReadable[S], JavaMLWritable):
    """A saveable stage whose Java class has the same name.

    Spark's loaders rely on that, so each subclass sets ``__module__`` to "prestoml".
    """

    _input_kwargs: dict[str, Any]

    def _attach(self, params: dict[str, Any]) -> None:
        require_jar()
        stage = cast(JavaParams, self)
        stage._java_obj = stage._new_java_obj(f"prestoml.{type(self).__name__}", stage.uid)
        self.setParams(**params)

    def setParams(self, **params: Any) -> S:
        """Sets Params by name. None unsets one."""
        stage = cast(JavaParams, self)
        for name, value in params.items():
            if value is None:
                stage._paramMap.pop(stage.getParam(name), None)
                stage.clear(stage.getParam(name))
            else:
                stage._set(**{name: value})
        return cast(S, self)

    def _make_java_param_pair(self, param: Param[T], value: T) -> Any:
        """Spark names a value that it refuses, but not those that it would take."""
        try:
            return JavaParams._make_java_param_pair(cast(JavaParams, self), param, value)
        except IllegalArgumentException as error:
            raise IllegalArgumentException(f"{error} It is: {param.doc}.") from None

    @classmethod
    def read(cls) -> JavaMLReader[S]:
        require_jar()
        return super().read()
