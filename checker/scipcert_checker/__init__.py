"""The trusted part of scipcert. Its public interface is `python -m scipcert_checker`; all modules are private."""
