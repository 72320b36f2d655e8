"""All of scipcert that runs inside SCIP. Every module is private."""
