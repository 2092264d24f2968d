package dev.chord.store.chronicle;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import net.openhft.chronicle.algo.hashing.LongHashFunction;
import net.openhft.chronicle.bytes.BytesStore;
import net.openhft.chronicle.bytes.RandomDataInput;
import net.openhft.chronicle.bytes.RandomDataOutput;
import net.openhft.chronicle.hash.AbstractData;
import org.jspecify.annotations.Nullable;

/**
 * Hands Chronicle a key or value to hash, compare and copy straight from its array. Chronicle's own
 * wrapper builds a reference-counted store around each array, and copies it a word at a time.
 */
final class ArrayData extends AbstractData<byte[]> {
  private static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.nativeOrder());

  private final byte[] array;

  ArrayData(byte[] array) {
    this.array = array;
  }

  @Override
  public long hash(LongHashFunction function) {
    return function.hashBytes(array);
  }

  @Override
  public boolean equivalent(RandomDataInput source, long offset) {
    int i = 0;
    for (; i + Long.BYTES <= array.length; i += Long.BYTES) {
      if ((long) LONGS.get(array, i) != source.readLong(offset + i)) {
        return false;
      }
    }
    for (; i < array.length; i++) {
      if (array[i] != source.readByte(offset + i)) {
        return false;
      }
    }
    return true;
  }

  @Override
  @SuppressWarnings("rawtypes") // As Chronicle declares it.
  public void writeTo(RandomDataOutput target, long offset) {
    target.write(offset, array, 0, array.length);
  }

  @Override
  public RandomDataInput bytes() {
    return BytesStore.wrap(array);
  }

  @Override
  public long offset() {
    return 0;
  }

  @Override
  public long size() {
    return array.length;
  }

  @Override
  public byte[] get() {
    return array;
  }

  @Override
  public byte[] getUsing(byte @Nullable [] using) {
    return array.clone();
  }
}
