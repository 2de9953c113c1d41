from prometheus_client.parser import text_string_to_metric_families


def metric(client, name, **labels):
    """The sum of the series that have these labels."""
    families = text_string_to_metric_families(client.get("/metrics", status=200).text)
    return sum(
        sample.value
        for family in families
        for sample in family.samples
        if sample.name == name and labels.items() <= sample.labels.items()
    )
