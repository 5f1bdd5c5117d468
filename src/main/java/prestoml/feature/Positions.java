package prestoml.feature;

import java.nio.CharBuffer;
import java.util.List;
import prestoml.util.Hashing;

/**
 * The position of each name in a list. A model may have a million levels, and looking one up is
 * mostly waiting for memory: this takes two fetches, where a HashMap takes five. Immutable.
 */
final class Positions {
  /** Before each name's characters come its position and its length, in two characters each. */
  private static final int HEADER = 4;

  /**
   * Open addressing. A place has a name's hash in its upper half, and where its characters start in
   * the lower.
   */
  private final long[] places;

  private final char[] text;

  /** The names must differ. */
  Positions(List<String> names) {
    places = new long[4 * Integer.highestOneBit(Math.max(1, names.size()))];
    text =
        new char[Math.toIntExact(names.stream().mapToLong(name -> HEADER + name.length()).sum())];
    CharBuffer out = CharBuffer.wrap(text);
    for (int i = 0; i < names.size(); i++) {
      String name = names.get(i);
      put(out, i);
      put(out, name.length());
      int place = firstPlace(name);
      while (places[place] != 0) {
        place = (place + 1) & (places.length - 1);
      }
      places[place] = ((long) name.hashCode() << Integer.SIZE) | out.position();
      out.put(name);
    }
  }

  private static void put(CharBuffer out, int number) {
    out.put((char) (number >>> Character.SIZE)).put((char) number);
  }

  private int numberAt(int at) {
    return (text[at] << Character.SIZE) | text[at + 1];
  }

  private int firstPlace(String name) {
    return (int) Hashing.mix(name.hashCode()) & (places.length - 1);
  }

  /** Or -1. */
  int of(String name) {
    for (int place = firstPlace(name);
        places[place] != 0;
        place = (place + 1) & (places.length - 1)) {
      int start = (int) places[place];
      if ((int) (places[place] >> Integer.SIZE) == name.hashCode() && isAt(name, start)) {
        return numberAt(start - HEADER);
      }
    }
    return -1;
  }

  private boolean isAt(String name, int start) {
    boolean same = numberAt(start - HEADER / 2) == name.length();
    for (int i = 0; same && i < name.length(); i++) {
      same = text[start + i] == name.charAt(i);
    }
    return same;
  }
}
