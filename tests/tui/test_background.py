from threading import Event, Thread

from patui.tui.background import wait_for_writers, writing


def test_a_quit_waits_for_the_writing_but_not_for_what_its_thread_does_next():
    began, saved, released = Event(), Event(), Event()

    def work():
        with writing():
            began.set()
            released.wait(0.1)
            saved.set()
        released.wait(20)  # as when a study's workers are still compiling

    thread = Thread(target=work)
    thread.start()
    began.wait()
    wait_for_writers(60)
    assert saved.is_set()
    assert thread.is_alive()
    released.set()
