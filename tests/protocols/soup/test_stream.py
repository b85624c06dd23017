from mockpit.protocols.soup.stream import SharedRun, Stream, shared_runs


def packets(stream, after=0):
    data = b""
    while after < stream.last:
        part, count = stream.read(after, stream.last)
        data, after = data + part, after + count
    return data


def test_a_read_starts_and_stops_at_any_message():
    stream = Stream("DAY")
    for message in (b"one", b"two", b"three"):
        stream.append(message)
    assert stream.read(1, 2) == (b"\x00\x04Stwo", 1)
    assert stream.read(1, 3) == (b"\x00\x04Stwo\x00\x06Sthree", 2)


def test_shared_messages_are_built_once_and_only_when_read():
    built = []
    runs = shared_runs(range(2500), lambda n: built.append(n) or b"%04d" % n)
    streams = [Stream("DAY"), Stream("DAY")]
    for stream in streams:
        stream.append(b"a")
        stream.share(runs)
        stream.append(b"z")
    assert (streams[0].last, streams[0].own_bytes_after(0), built) == (2502, 8, [])
    for stream in streams:
        assert packets(stream, 2500) == b"\x00\x05S2499\x00\x02Sz"
    assert built == list(range(2000, 2500))


def test_a_stream_saved_in_steps_is_restored_byte_for_byte():
    stream, saved = Stream("DAY"), []
    for step in range(4):
        before = stream.last
        for number in range(700):
            stream.append(b"%100d" % number)
        if step == 1:
            stream.share(shared_runs(range(1001), lambda n: b"%d" % n))
        saved += stream.pieces_after(before)
    restored = Stream("DAY")
    for piece in saved:
        restored.restore(piece if isinstance(piece, bytes) else SharedRun.restore(piece.packets))
    assert restored.last == 3801
    assert packets(restored) == packets(stream)
    assert sum(isinstance(piece, SharedRun) for piece in saved) == 2
