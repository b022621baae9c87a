import os

from plumbline._launch import adding_jar


def test_the_jar_joins_those_of_sparks_defaults(tmp_path, monkeypatch):
    (tmp_path / "spark-defaults.conf").write_text("# spark.jars no\nspark.jars = a.jar,\\\n b.jar\nspark.jars.ivy no\n")
    monkeypatch.setenv("SPARK_CONF_DIR", str(tmp_path))
    with adding_jar("ours.jar", {}) as settings:
        assert settings == {"spark.jars": "a.jar,b.jar,ours.jar"}
    with adding_jar("ours.jar", {"spark.jars": "c.jar"}) as settings:
        assert settings == {"spark.jars": "c.jar,ours.jar"}


def test_the_jar_joins_those_of_the_submit_arguments(monkeypatch):
    given = "--jars 'a b.jar' --conf spark.jars=c.jar pyspark-shell"
    monkeypatch.setenv("PYSPARK_SUBMIT_ARGS", given)
    with adding_jar("ours.jar", {}):
        amended = os.environ["PYSPARK_SUBMIT_ARGS"]
    assert amended == "--jars 'a b.jar,ours.jar' --conf spark.jars=c.jar,ours.jar pyspark-shell"
    assert os.environ["PYSPARK_SUBMIT_ARGS"] == given
