// Tells Qt that SvgplayHandler reads SVG.

#include <QImageIOPlugin>

#include "handler.h"

class SvgplayPlugin : public QImageIOPlugin {
    Q_OBJECT
    Q_PLUGIN_METADATA(IID QImageIOHandlerFactoryInterface_iid FILE "svgplay.json")

public:
    // Qt's own SVG plugin may be asked first for "svg". The format "svgplay" always means this one.
    Capabilities capabilities(QIODevice *device, const QByteArray &format) const override {
        bool is_named = format == "svg" || format == "svgz" || format == "svgplay";
        bool is_seen = format.isEmpty() && SvgplayHandler::looksLikeSvg(device);
        return is_named || is_seen ? CanRead : Capabilities();
    }

    QImageIOHandler *create(QIODevice *device, const QByteArray &format) const override {
        auto *handler = new SvgplayHandler;
        handler->setDevice(device);
        handler->setFormat(format.isEmpty() ? "svg" : format);
        return handler;
    }
};

#include "plugin.moc"
