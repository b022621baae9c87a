def test_every_snippet_runs(spark, snippets, capsys):
    """Those for a Connect server and for spark-submit run in their own tests."""
    for blocks in snippets.values():
        names = {}
        for block in blocks:
            if ".remote(" not in block and not block.startswith("# fit.py"):
                exec(block, names)  # noqa: S102
    assert "log(kms)" in capsys.readouterr().out
