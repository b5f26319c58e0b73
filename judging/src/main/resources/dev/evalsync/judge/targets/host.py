"""Serves one Python function to evalsync, by the JSON Lines protocol of docs/reference/targets.md.

Arguments: the function as MODULE:NAME or FILE.py:NAME, and "main" to call it on the main thread.
Only the standard library may be used here, as this runs in the user's own interpreter.
"""
import asyncio
import dataclasses
import importlib
import inspect
import json
import os
import queue
import sys
import threading
import time
import traceback
from concurrent.futures import ThreadPoolExecutor

# The protocol moves to private descriptors, so that nothing the function prints or reads,
# from C code or a child process either, can touch it.
requests = os.fdopen(os.dup(0), "rb")
replies = os.fdopen(os.dup(1), "wb")
os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
os.dup2(2, 1)
for stream in (sys.stdout, sys.stderr):
    stream.reconfigure(encoding="utf-8", errors="backslashreplace", line_buffering=True)

HOST_MODULES = ("__main__", "asyncio", "concurrent", "importlib")

writing = threading.Lock()
calls = queue.Queue()
loop = asyncio.new_event_loop()


def plain(value):
    """What frameworks return (models, documents, arrays), as values that JSON has."""
    for method in ("model_dump", "to_dict", "dict", "tolist", "isoformat"):
        if callable(getattr(value, method, None)):
            return getattr(value, method)()
    if dataclasses.is_dataclass(value):
        return dataclasses.asdict(value)
    if isinstance(value, (bytes, bytearray)):
        return value.decode("utf-8", "replace")
    if hasattr(value, "__iter__"):
        return list(value)
    names = [*getattr(value, "__dict__", ()), *getattr(value, "__slots__", ())]
    public = {name: getattr(value, name, None) for name in names if not name.startswith("_")}
    return public or str(value)


def send(reply):
    text = json.dumps(reply, default=plain, skipkeys=True)
    if "NaN" in text or "Infinity" in text:
        text = json.dumps(json.loads(text, parse_constant=lambda name: None))
    with writing:
        replies.write(text.encode("ascii") + b"\n")
        replies.flush()


def explain(error):
    """The traceback, from the first frame that is the user's."""
    frames = error.__traceback__
    while frames and frames.tb_frame.f_globals.get("__name__", "").split(".")[0] in HOST_MODULES:
        frames = frames.tb_next
    return "".join(traceback.format_exception(type(error), error, frames))


def load(spec):
    module, _, name = spec.rpartition(":")
    sys.path[0] = os.getcwd()
    if module.endswith(".py"):
        sys.path.insert(0, os.path.abspath(os.path.dirname(module)))
        module = os.path.basename(module)[:-3]
    found = importlib.import_module(module)
    for part in name.split("."):
        found = getattr(found, part)
    if not callable(found):
        raise TypeError(f"{name} is a {type(found).__name__}, and not a function")
    return found


def joined(pieces):
    if not all(isinstance(piece, str) for piece in pieces):
        raise TypeError("The function must yield only text.")
    return "".join(pieces)


async def settle(value):
    """An exception is returned, since sys.exit() would stop the loop and every other call."""
    try:
        if inspect.isawaitable(value):
            value = await value
        return joined([piece async for piece in value]) if inspect.isasyncgen(value) else value
    except BaseException as error:
        return error


def answer(function, request):
    try:
        start = time.monotonic()
        os.environ["EVALSYNC_REVISION"] = request.get("revision", "")
        value = function(request["input"])
        if inspect.isawaitable(value) or inspect.isasyncgen(value):
            value = asyncio.run_coroutine_threadsafe(settle(value), loop).result()
        if isinstance(value, BaseException):
            raise value
        if inspect.isgenerator(value):
            value = joined(list(value))
        if hasattr(value, "_asdict"):
            value = value._asdict()
        if isinstance(value, tuple):
            raise TypeError('The function returned a tuple. Return text, or a dict with "answer".')
        simple = hasattr(value, "__iter__") or isinstance(value, (int, float, type(None)))
        if not simple and plain(value) == repr(value):
            raise TypeError(f'The function returned a {type(value).__name__}. Return text, or a dict with "answer".')
        took = round((time.monotonic() - start) * 1000)
        send({"id": request["id"], "output": value, "latency_ms": took})
    except BaseException as error:
        send({"id": request["id"], "error": explain(error)})


def listen():
    for line in requests:
        request = json.loads(line)
        if request.get("ping"):
            loop.call_soon_threadsafe(send, {"id": request["id"], "output": "pong"})
        else:
            calls.put(request)
    calls.put(None)
    # evalsync is gone. Exit handlers get a moment, as they may be sending traces.
    time.sleep(2)
    os._exit(0)


def main(spec, where):
    sys.argv = [spec]
    threading.Thread(target=listen, daemon=True).start()
    asyncio.set_event_loop(loop)
    try:
        function = load(spec)
    except BaseException as error:
        send({"ready": False, "error": explain(error)})
        return
    asyncio.set_event_loop(None)
    threading.Thread(target=loop.run_forever, daemon=True).start()
    send({"ready": True})
    # evalsync limits the calls in flight, so the pool need not.
    pool = ThreadPoolExecutor(max_workers=1024)
    for request in iter(calls.get, None):
        if where == "main":
            answer(function, request)
        else:
            pool.submit(answer, function, request)


if __name__ == "__main__":
    main(*sys.argv[1:])
