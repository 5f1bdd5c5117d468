package prestoml.files;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.util.Iterator;
import java.util.NoSuchElementException;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.spark.TaskContext;
import org.apache.spark.util.TaskCompletionListener;

/** The lines of one file, for a task. It closes the file after the last, or when the task ends. */
final class FileLines implements Iterator<String>, TaskCompletionListener {
  private final String name;
  private BufferedReader text;
  private String next;

  FileLines(Path file, Configuration hadoop, String charset) {
    name = file.getName();
    try {
      text =
          new BufferedReader(
              new InputStreamReader(
                  Compression.open(file, hadoop).bytes(), Charset.forName(charset)));
    } catch (IOException e) {
      throw Source.unreadable(name, e);
    }
    TaskContext.get().addTaskCompletionListener(this);
    advance();
    next = next != null && next.startsWith("\uFEFF") ? next.substring(1) : next;
  }

  private void advance() {
    try {
      next = text.readLine();
    } catch (IOException e) {
      throw Source.unreadable(name, e);
    }
    if (next == null) {
      close();
    }
  }

  @Override
  public boolean hasNext() {
    return next != null;
  }

  @Override
  public String next() {
    if (next == null) {
      throw new NoSuchElementException();
    }
    String line = next;
    advance();
    return line;
  }

  @Override
  public void onTaskCompletion(TaskContext context) {
    close();
  }

  private void close() {
    try {
      if (text != null) {
        text.close();
        text = null;
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
